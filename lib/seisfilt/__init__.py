"""seisfilt"""
