"""Figures, drawn with matplotlib and no display. Only `draw` and `sheet` import it."""
