"""`python -m seisfilt.programs sfdebf2 ...` runs a program that is not on PATH."""

import sys

from seisfilt import programs

if sys.argv[1:] and sys.argv[1] in programs.names():
    getattr(programs, sys.argv.pop(1))()
programs.main()
