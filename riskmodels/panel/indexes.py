"""An index of several ratios: their first principal component."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from riskmodels.arrays import Floats
from riskmodels.panel.columns import common_length, numbers, usable_columns
from riskmodels.panel.results import Dropped, Reason, Refusal

_MIN_ROWS = 3
_ROUNDING = 1e-8


@dataclass(frozen=True)
class Loading:
    """One ratio's part in an index, which is the sum of `weight` (ratio - `mean`) / `sd`.

    `loading` is its entry in the eigenvector of length one.
    """

    name: str
    loading: float
    weight: float
    mean: float
    sd: float


@dataclass(frozen=True)
class PrincipalIndex:
    """`scores` has one entry an input row, NaN where a ratio in use is missing."""

    scores: Floats
    n_obs: int
    loadings: tuple[Loading, ...] = ()
    explained_share: float | None = None
    dropped: tuple[Dropped, ...] = ()
    refusal: Refusal | None = None


def principal_index(
    ratios: Mapping[str, ArrayLike], *, inverse: Collection[str] = (), min_coverage: float = 0.5
) -> PrincipalIndex:
    """The first principal component of the standardised ratios, scaled to mean 0 and variance 1.

    With (l, u) the largest eigenvalue and its eigenvector of the k ratios' correlation matrix, and z
    their standardised values, the index is z u / sqrt(l) and it explains l / k of their variance.

    An eigenvector has no sign of its own. The index rises with the first listed ratio that has a
    loading, or falls with it if it is named in `inverse`. The other ratios load as the data decide,
    which may be against their meaning: read the loadings. A lone ratio is its own index.

    Args:
        ratios: Columns of one length, by name. NaN is missing, and a row that lacks a ratio in use has no
            score.
        inverse: Names of the ratios in which a rise should lower the index.
        min_coverage: A ratio is dropped if it would leave under this share of the rows complete. An absent or
            constant one is dropped too.

    Returns:
        A `PrincipalIndex`. If none can be made, its scores are NaN and its `refusal` says why.
    """
    columns = {name: numbers(values) for name, values in ratios.items()}
    size = common_length(*columns.values())
    scores = np.full(size, np.nan)
    every_row = np.ones(size, dtype=np.bool_)
    names, rows, dropped = usable_columns(columns, every_row, min_coverage, drop_collinear=False)
    n_obs = int(rows.sum()) if names else 0

    def refused(reason: Reason, detail: str) -> PrincipalIndex:
        return PrincipalIndex(scores, n_obs, dropped=dropped, refusal=Refusal(reason, detail))

    if not names:
        return refused(Reason.NO_VARIABLES, "none of its ratios is usable")
    if n_obs < _MIN_ROWS:
        return refused(Reason.TOO_FEW_OBSERVATIONS, f"{n_obs} complete rows; it needs {_MIN_ROWS}")

    matrix = np.column_stack([columns[name][rows] for name in names])
    means, sds = matrix.mean(axis=0), matrix.std(axis=0, ddof=1)
    standard = (matrix - means) / sds
    eigenvalues, eigenvectors = np.linalg.eigh(standard.T @ standard / (n_obs - 1))
    if len(names) > 1 and eigenvalues[-1] - eigenvalues[-2] < _ROUNDING:
        return refused(Reason.DEGENERATE, "two components explain the same share, so neither is first")

    vector = eigenvectors[:, -1]
    anchor = int(np.argmax(np.abs(vector) > _ROUNDING))
    vector = vector * np.sign(vector[anchor]) * (-1 if names[anchor] in inverse else 1)
    weights = vector / np.sqrt(eigenvalues[-1])
    scores[rows] = standard @ weights
    loadings = tuple(
        Loading(name, float(vector[i]), float(weights[i]), float(means[i]), float(sds[i]))
        for i, name in enumerate(names)
    )
    return PrincipalIndex(scores, n_obs, loadings, min(float(eigenvalues[-1]) / len(names), 1.0), dropped)
