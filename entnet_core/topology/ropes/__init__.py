"""Strands as ropes of some thickness, which are pulled tight and never pass through each other."""
