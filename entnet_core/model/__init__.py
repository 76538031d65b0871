"""Networks, their chains and loadings, and the laws of a chain."""
