"""The two ways to solve a Newton system: a multifrontal LDLᵀ factorisation, and conjugate gradients."""
