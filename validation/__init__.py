"""Comparisons with the outside world, a file for each. `make validate` runs them and writes the manual's page."""
