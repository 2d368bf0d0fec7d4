"""Files: RSF, SEG-Y and SU, picks tables."""
