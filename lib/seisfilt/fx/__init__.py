"""F-x and f-x-y prediction against random noise (Harrison, and an adaptive method)."""
