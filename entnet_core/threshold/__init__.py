"""The fracture energy of a recipe in J/m²: its specimen, its crack and its figures."""
