"""What makes a network: lattices, foams, gels, files, and strips of any of them."""
