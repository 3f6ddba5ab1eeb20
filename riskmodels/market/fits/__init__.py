"""Maximum-likelihood fits. Each takes one sample, or a (samples, n) array of them.

A result is frozen and holds a number for one sample and an array for several. Its figures are NaN unless
its status is OK. A sample with a missing value is INVALID_INPUT, and samples of under 10 values raise
`ValueError`. Samples are scaled inside, so no result depends on the units.
"""
