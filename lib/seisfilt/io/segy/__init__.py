"""SEG-Y and SU files.

segyio supplies the header words and the text header. Traces are moved here as plain bytes, since
segyio can neither read nor write a pipe, nor open a cut file or some of revision 2.
"""
