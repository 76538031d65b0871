"""Relaxation and the critical stretch. The solver knows networks and laws, and nothing of lattices or files."""
