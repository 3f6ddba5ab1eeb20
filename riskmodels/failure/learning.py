"""A country's level and slope, learnt from its failures as they become known.

Each month's figures come from a logistic regression on all that was known by then, with the model's own
values as a normal prior. Observations are pooled in narrow cells, so that it takes no time.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from riskmodels.arrays import Booleans, Floats, Integers
from riskmodels.failure.level import WAVE_YEARS, YEAR_SD, Panel, in_steps

CELL_WIDTH = 0.2
NEWTON_STEPS = 40


@dataclass(frozen=True)
class Lesson:
    """For each row, in standard deviations of the prior."""

    level: Floats
    slope: Floats
    level_variance: Floats
    slope_variance: Floats

    @classmethod
    def none(cls, n_rows: int) -> "Lesson":
        return cls(np.zeros(n_rows), np.zeros(n_rows), np.ones(n_rows), np.ones(n_rows))


def learn(log_odds: Floats, by_level: Floats, by_slope: Floats, panel: Panel) -> Lesson:
    """`by_level` and `by_slope` are what one standard deviation of each adds to a row's log-odds.

    Nothing is learnt before a country's first failure on record: until then, silence may only mean that none
    was entered. From then on, the silent years count too.
    """
    lesson = Lesson.none(len(log_odds))
    seen = np.isfinite(log_odds) & (panel.years > 0)
    for country in np.unique(panel.country[seen & (panel.months_to_failure <= 12)]):
        rows = panel.country == country
        own = seen & rows
        terms = np.round(np.column_stack([log_odds[own], by_level[own], by_slope[own]]) / CELL_WIDTH)
        # One number sorts far faster than three.
        _, first, cell = np.unique(terms @ [1e8, 1e4, 1], return_index=True, return_inverse=True)
        exposure, failures = _known_by_month(panel, own, cell)
        by_month = _posterior(terms[first] * CELL_WIDTH, exposure, failures)
        for learnt, monthly in zip(vars(lesson).values(), by_month, strict=True):
            learnt[rows] = monthly[panel.month[rows]]
    return lesson


def _known_by_month(panel: Panel, rows: Booleans, cell: Integers) -> tuple[Floats, Floats]:
    """Bank-years at risk, and failures among them, by (month, cell).

    An observation is of the twelve months after its date, and counts a twelfth more with each. A failure
    completes it at once.
    """
    month, years, to_failure = panel.month[rows], panel.years[rows], panel.months_to_failure[rows]
    fails = to_failure <= 12
    length = np.where(fails, to_failure, 12).astype(np.int64)
    n_months, n_cells = int(panel.month.max()) + 1, int(cell.max()) + 1

    def to_date(at: Integers, values: Floats) -> Floats:
        sums = np.bincount(at * n_cells + cell, values, (n_months + 14) * n_cells)
        return np.cumsum(sums.reshape(-1, n_cells)[:n_months], axis=0)

    pace = to_date(month + 1, years / 12) - to_date(month + length + 1, years / 12)
    exposure = np.cumsum(pace, axis=0) + to_date(month + length, years * (1 - length / 12))
    return np.maximum(exposure, 0), to_date(month + length, years * fails)


def _posterior(cells: Floats, exposure: Floats, failures: Floats) -> list[Floats]:
    """The fields of `Lesson`, by month."""
    offset, design = cells[:, 0], cells[:, 1:]
    exposure = exposure * failures.any(axis=1, keepdims=True)
    # Failures come in waves, so a few years show the lasting level plus a wave's, however many banks fail.
    years = np.cumsum(exposure.sum(axis=1) > 0) / 12
    typical = (exposure @ design[:, 0] ** 2 + 1e-12) / (exposure.sum(axis=1) + 1e-12)
    wave = YEAR_SD**2 * WAVE_YEARS / np.maximum(years, WAVE_YEARS) / typical
    precision = np.column_stack([1 / (1 + wave), np.ones(len(wave))])

    found = np.zeros((len(exposure), 2))
    products = (design[:, :, None] * design[:, None, :]).reshape(-1, 4)
    for _ in range(NEWTON_STEPS):
        p = scipy.special.expit(offset + found @ design.T)
        gradient = (failures - exposure * p) @ design - precision * found
        curvature = ((exposure * p * (1 - p)) @ products).reshape(-1, 2, 2) + precision[:, None] * np.eye(2)
        step = np.linalg.solve(curvature, gradient[..., None])[..., 0]
        # Far from the answer, a full step would overshoot.
        found += step / np.maximum(2 * np.abs(step).max(axis=1, keepdims=True), 1)
        if np.abs(step).max() < 1e-9:
            break
    variance, lasting = np.linalg.inv(curvature), 1 / (1 + wave)
    level_variance = 1 - lasting + lasting**2 * variance[:, 0, 0]
    learnt = (lasting * found[:, 0], found[:, 1], level_variance, variance[:, 1, 1])
    return [in_steps(np.asarray(each, dtype=np.float64)) for each in learnt]
