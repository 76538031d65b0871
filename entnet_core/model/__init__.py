"""What a sample is: networks, lattices and the laws of their chains."""
