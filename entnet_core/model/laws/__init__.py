"""Force laws of a single chain."""
