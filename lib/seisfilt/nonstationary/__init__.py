"""Nonstationary convolution and combination: time-variant filters and NMO (Alvarez)."""
