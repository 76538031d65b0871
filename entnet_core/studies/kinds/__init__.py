"""A file for each kind of study."""
