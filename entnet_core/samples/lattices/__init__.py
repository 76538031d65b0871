"""Lattices and foams: square, diamond, triangular, honeycomb, kagome, Voronoi and drawn cells."""
