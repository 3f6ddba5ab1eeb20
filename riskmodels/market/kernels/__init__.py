"""Compiled likelihoods and their maximiser. Kernels allocate nothing and release the GIL."""
