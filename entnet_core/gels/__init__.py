"""Polymers, and the gels and rubbers that are cured from them."""
