"""Tensile tests as laboratories export them. `reading` is the way in."""
