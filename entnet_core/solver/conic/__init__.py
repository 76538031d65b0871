"""The interior-point method and its cones."""
