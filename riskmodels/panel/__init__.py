"""Studies across banks and periods: indexes, group comparisons and the determinants regression.

Inputs are columns with one entry a bank-period, in which NaN and infinity mean missing. Data that
cannot support a figure give a `Refusal` and `None`, never an exception. Only a caller's mistake,
such as columns of different lengths, raises. Every study uses the whole sample that it is given.

linearmodels and statsmodels take a second to load, so they are imported only once there is something to fit.
"""
