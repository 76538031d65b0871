"""From a network to a continuum: its energy function, the cards of finite-element programs, and a fit to curves."""
