"""F-k filters in 2-D and 3-D (Chan and Stewart)."""
