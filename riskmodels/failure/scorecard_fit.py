"""Fitting a scorecard's curves to failures."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import scipy

from riskmodels.arrays import Booleans, Floats, Integers
from riskmodels.failure.drivers import YEARS_AHEAD, Knots
from riskmodels.failure.logit import fit_logit, shift_to_match
from riskmodels.failure.scorecard import Curve, Scorecard, along

# Precisions of the priors that a curve's step is zero, and that it equals the step before it.
RIDGE, SMOOTHNESS = 0.5, 2.0
# Each row is also used this many times with some of its drivers hidden, to learn what to expect of them.
MASKED_COPIES = 3
# Rows of banks that never fail say little, and are thinned to about this many.
MOST_SOUND_ROWS = 60_000
FEWEST_FAILURES = 3


@dataclass(frozen=True)
class Outcomes:
    """What became of the bank of each observation."""

    bank: Integers
    fails: Booleans
    """By (year ahead, observation): whether it failed in that year."""
    is_judged: Booleans
    """The same: whether it had not failed when that year began, and the year is over."""
    years: float
    """The time that one observation stands for: 0.25 for quarterly ones."""

    def take(self, rows: Booleans) -> "Outcomes":
        return Outcomes(self.bank[rows], self.fails[:, rows], self.is_judged[:, rows], self.years)

    def n_failures(self, year: int = 0) -> int:
        return len(np.unique(self.bank[self.fails[year] & self.is_judged[year]]))

    @property
    def has_enough_failures(self) -> bool:
        return self.n_failures() >= FEWEST_FAILURES

    def years_to_fit(self) -> list[tuple[Booleans, Booleans]]:
        """`fails` and `is_judged` of each year. One that a short history lacks takes the year before's."""
        years = [(self.fails[0], self.is_judged[0])]
        for year in range(1, YEARS_AHEAD):
            is_enough = self.n_failures(year) >= FEWEST_FAILURES
            years.append((self.fails[year], self.is_judged[year]) if is_enough else years[-1])
        return years


def fit_scorecard(knots: Knots, drivers: Mapping[str, Floats], outcomes: Outcomes) -> Scorecard | None:
    """A scorecard, or None if too few banks failed. A driver that too few of them reported is left out."""
    has_first = np.isfinite(drivers[next(iter(knots))])
    outcomes = outcomes.take(has_first)
    if not outcomes.has_enough_failures:
        return None
    values = {name: drivers[name][has_first] for name in knots}
    values = {
        name: column
        for name, column in values.items()
        if outcomes.take(np.isfinite(column)).n_failures() >= FEWEST_FAILURES
    }
    points = [np.array(knots[name]) for name in values]
    intercept, heights, if_unknown = _fit_heights(np.array(list(values.values())), points, outcomes)

    curves, first = {}, next(iter(values.values()))
    for (name, column), at, height, unknown in zip(values.items(), points, heights, if_unknown, strict=True):
        median = float(np.nanmedian(column))
        at_median = along(np.array([median]), at, height)
        curves[name] = Curve(at, median, height - at_median)
        intercept = intercept + at_median[:, 0]
        if unknown is not None:
            surprise = along(column, at, height[:1]) - along(first, points[0], unknown[:1])
            curves[name] = replace(
                curves[name], if_unknown=unknown - at_median, unknown_sd=float(np.nanstd(surprise))
            )
    scorecard = Scorecard(intercept, curves, outcomes.n_failures())

    log_odds = scorecard.read(values).log_odds
    shifts = [
        shift_to_match(year[judged], fails[judged])
        for year, (fails, judged) in zip(log_odds, outcomes.years_to_fit(), strict=True)
    ]
    return replace(scorecard, intercept=intercept + shifts)


def _fit_heights(
    values: Floats, knots: list[Floats], outcomes: Outcomes
) -> tuple[Floats, list[Floats], list[Floats | None]]:
    """The intercept, and each driver's `log_odds` and `if_unknown`, before they are centred."""
    rows, weights, is_hidden = _training_rows(values, outcomes)
    is_blank = np.isnan(values[:, rows])
    is_unknown = is_blank | is_hidden
    own = [
        np.where(unknown[:, None], 0, _ramps(column[rows], at))
        for column, at, unknown in zip(values, knots, is_unknown, strict=True)
    ]
    steps = [*own, *(own[0] * unknown[:, None] for unknown in is_unknown[1:])]
    # That a bank really left an item blank may tell its era or its country. Those terms take up such an
    # effect and are then thrown away.
    levels = np.column_stack([np.ones(len(rows)), *is_unknown[1:], *is_blank[1:]])
    design = np.hstack([levels, *steps])

    n_levels, sizes = levels.shape[1], [block.shape[1] for block in steps]
    penalty = scipy.linalg.block_diag([0.0], RIDGE * np.eye(n_levels - 1), *map(_step_penalty, sizes))
    lowest = np.concatenate([np.full(n_levels, -np.inf), np.zeros(sum(sizes))])
    fitted = np.array(
        [
            fit_logit(design, fails[rows], weights * judged[rows], penalty, lowest, np.zeros(len(lowest)))
            for fails, judged in outcomes.years_to_fit()
        ]
    )
    blocks = np.split(fitted[:, n_levels:], np.cumsum(sizes)[:-1], axis=1)
    heights = [np.pad(np.cumsum(block, axis=1), ((0, 0), (1, 0))) for block in blocks]
    if_unknown = [fitted[:, [1 + n]] + height for n, height in enumerate(heights[len(knots) :])]
    return fitted[:, 0], heights[: len(knots)], [None, *if_unknown]


def _training_rows(values: Floats, outcomes: Outcomes) -> tuple[Integers, Floats, Booleans]:
    """The observation behind each row of the design, its weight, and which drivers it hides."""
    rng = np.random.default_rng(0)
    is_sound = ~np.isin(outcomes.bank, outcomes.bank[outcomes.fails.any(axis=0)])
    share = np.where(is_sound, min(1, MOST_SOUND_ROWS / max(is_sound.sum(), 1)), 1)
    kept = np.flatnonzero(rng.random(len(share)) < share)
    rows = np.tile(kept, 1 + MASKED_COPIES)
    # A chance of its own for each row makes every number of hidden drivers as likely as any other.
    is_hidden = rng.random((len(values), len(rows))) < rng.random(len(rows))
    is_hidden[0] = is_hidden[:, : len(kept)] = False
    copy_weight = np.repeat([0.5, *[0.5 / MASKED_COPIES] * MASKED_COPIES], len(kept))
    return rows, outcomes.years * copy_weight / share[rows], is_hidden


def _ramps(values: Floats, knots: Floats) -> Floats:
    """How far each value has come through each stretch between knots, from 0 to 1."""
    return np.clip((values[:, None] - knots[:-1]) / np.diff(knots), 0, 1)


def _step_penalty(size: int) -> Floats:
    differences = np.diff(np.eye(size), axis=0)
    return RIDGE * np.eye(size) + SMOOTHNESS * differences.T @ differences
