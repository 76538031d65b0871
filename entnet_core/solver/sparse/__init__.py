"""A multifrontal LDLᵀ factorisation of symmetric quasi-definite matrices."""
