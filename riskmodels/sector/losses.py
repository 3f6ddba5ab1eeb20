"""The distribution of a sector's losses from bank defaults, with no simulation.

Losses are put on a grid that reaches a little past the VaR. A bank's loss is split between the two
nearest points so that its mean is kept, and the largest that fits is met exactly. The tail beyond the
grid is not needed, because it holds whatever part of the expected loss the grid does not.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Protocol

import numpy as np
import scipy  # It loads `special` on first use, and the settings import this module.
from numpy.typing import ArrayLike

from riskmodels.arrays import Floats, Integers, as_floats
from riskmodels.sector.pool import LARGEST_RECOVERY, Pool

FEWEST_POINTS, MOST_POINTS, POINTS_FOR_A_BANK = 1024, 4096, 4
FEWEST_STEPS_TO_VAR = 100
FACTOR_RANGE = (-6.5, 5.5)
WIDEST_FACTOR_STEP, NARROWEST_FACTOR_STEP = 0.5, 0.06
# Probabilities kept at once while the contributions are worked out: 64 MB.
BLOCK = 8_000_000
# A larger sector adds only its heaviest banks one at a time, and pools the others.
LARGEST_EXACT_SECTOR, HEAVY_BANKS = 100, 24
POOLED_POINTS = 1024
POOLED_NODE_STEP = 0.14


@dataclass(frozen=True)
class Losses:
    """The distribution of a sector's loss, in the unit of the banks' losses.

    Attributes:
        expected_loss: The sum of each bank's pd times its loss.
        var: The quantile of the total loss at `confidence`. The expected loss is not taken off.
        es: Mean loss in the worst 1 - confidence of outcomes, with a tie at the VaR shared out.
        contributions: Each bank's mean loss in those outcomes, in the order given. They add up to `es`.
    """

    expected_loss: float
    var: float
    es: float
    contributions: Floats


def gaussian_losses(
    loss_if_default: ArrayLike,
    pd: ArrayLike,
    correlation: float,
    confidence: float,
    exact_up_to: int = LARGEST_EXACT_SECTOR,
) -> Losses:
    """One-factor Gaussian model: bank i defaults if √rho M + √(1 - rho) e_i < N⁻¹(pd_i).

    Up to `exact_up_to` banks it is exact but for the grid. With more, all but the heaviest are pooled, so
    that the cost grows in step with their number: see `riskmodels.sector.pool`.

    Args:
        loss_if_default: What each bank's default would cost, in money: exposure times loss given default.
        pd: Each bank's probability of default within the horizon, or one for all.
        correlation: rho, the correlation of any two banks' assets, from 0 to below 1.
        confidence: The level of VaR and ES, such as 0.99.

    Raises:
        ValueError: An input is missing or outside its range. Leave out a bank whose figures are unknown.
    """
    if not 0 <= correlation < 1:
        raise ValueError("correlation must be in [0, 1)")
    sizes, pds = checked_inputs(loss_if_default, pd, confidence)
    in_bad_year = _pd_in_bad_year(pds, correlation, confidence)
    mixture: Callable[[_Grid], _Mixture]
    if len(sizes) <= max(exact_up_to, HEAVY_BANKS):
        mixture, n_points = partial(_Gaussian.of_all_banks, correlation), _points_for(len(sizes))
    else:
        mixture, n_points = partial(_PooledGaussian, correlation, confidence), POOLED_POINTS
    losses = _tail(sizes, pds, in_bad_year, confidence, mixture, n_points, float(sizes.sum()))
    # The grid can round a loss up, but no bank loses more than all.
    contributions = np.minimum(losses.contributions, sizes)
    es = float(contributions.sum())
    return Losses(losses.expected_loss, min(losses.var, es), es, contributions)


def poisson_gamma_losses(
    loss_if_default: ArrayLike, pd: ArrayLike, factor_variance: float, confidence: float
) -> Losses:
    """CreditRisk+ with one sector: defaults are Poisson with mean pd_i G, and G is gamma with mean 1.

    A bank can default more than once, which overstates the tail when its pd is high.

    `factor_variance` is the variance of G, above zero. The other arguments are as in `gaussian_losses`, and
    NaN likewise raises `ValueError`.
    """
    if not factor_variance > 0:
        raise ValueError("factor_variance must be above zero")
    sizes, pds = checked_inputs(loss_if_default, pd, confidence)
    bad_factor = scipy.special.gammaincinv(1 / factor_variance, (1 + confidence) / 2) * factor_variance
    mixture = partial(_PoissonGamma, factor_variance)
    return _tail(sizes, pds, pds * bad_factor, confidence, mixture, _points_for(len(sizes)), np.inf)


def _points_for(n_banks: int) -> int:
    return int(np.clip(POINTS_FOR_A_BANK * n_banks, FEWEST_POINTS, MOST_POINTS))


def checked_inputs(loss_if_default: ArrayLike, pd: ArrayLike, confidence: float) -> tuple[Floats, Floats]:
    sizes, pds = as_floats(np.atleast_1d(loss_if_default), pd)
    if not (np.isfinite(sizes) & (sizes >= 0) & (pds >= 0) & (pds <= 1)).all() or not 0 < confidence < 1:
        raise ValueError("losses must be finite and not negative, pd in [0, 1] and confidence in (0, 1)")
    return sizes, pds


@dataclass(frozen=True)
class _Grid:
    """Bank i loses `points[i]` steps in a default, or one more with probability `round_up[i]`."""

    step: float
    n_points: int
    points: Integers
    round_up: Floats
    pd: Floats

    @classmethod
    def reaching(cls, reach: float, n_points: int, sizes: Floats, pds: Floats) -> "_Grid":
        step = reach / (0.95 * n_points)
        largest = sizes[sizes <= reach].max(initial=0)
        if largest >= step / 8:
            step = largest / max(np.floor(largest / step), 1)
            n_points = max(n_points, int(reach / step) + 2)
        # Any loss far past the grid is as good as another.
        steps = np.minimum(np.round(sizes / step, 9), 100 * n_points)
        points = steps.astype(np.int64)
        return cls(float(step), n_points, points, steps - points, pds)

    def take(self, banks: Integers) -> "_Grid":
        return _Grid(self.step, self.n_points, self.points[banks], self.round_up[banks], self.pd[banks])


class _Mixture(Protocol):
    def probabilities(self) -> Floats:
        """Of each total loss on the grid."""

    def bank_losses(self, weights: Floats) -> Floats:
        """E[bank's loss x weights[total loss]] in steps, with zero weight past the last one given."""


def _tail(
    sizes: Floats,
    pds: Floats,
    in_bad_year: Floats,
    confidence: float,
    mixture: Callable[[_Grid], _Mixture],
    n_points: int,
    most: float,
) -> Losses:
    expected = sizes * pds
    expected_loss = float(expected.sum())
    if pds[sizes > 0].sum() <= 1 - confidence:
        # Every default then lies in the tail.
        return Losses(expected_loss, 0.0, expected_loss / (1 - confidence), expected / (1 - confidence))

    # Small banks first keeps the partial sums short.
    order = np.argsort(sizes, kind="stable")
    guess = (sizes * in_bad_year).sum() + 3 * np.sqrt((sizes**2 * in_bad_year).sum())
    reach, smallest = min(guess, most), sizes[sizes > 0].min()
    while True:
        grid = _Grid.reaching(reach, n_points, sizes[order], pds[order])
        model = mixture(grid)
        probabilities = model.probabilities()
        cumulative = np.cumsum(probabilities)
        at_var = int(np.argmax(cumulative >= confidence))
        if cumulative[-1] < confidence:
            reach *= 2
        elif at_var >= FEWEST_STEPS_TO_VAR or (at_var == 0 and grid.step <= smallest):
            break
        else:
            reach = 2 * (at_var + 1) * grid.step

    outside_tail = np.ones(at_var + 1)
    outside_tail[-1] -= (cumulative[at_var] - confidence) / probabilities[at_var]
    in_tail = expected.copy()
    in_tail[order] -= grid.step * model.bank_losses(outside_tail)
    contributions = np.maximum(in_tail, 0) / (1 - confidence)
    return Losses(expected_loss, at_var * grid.step, float(contributions.sum()), contributions)


def _conditional_pd(pds: Floats, correlation: float, factor: Floats) -> Floats:
    """By (bank, value of the factor)."""
    pd: Floats = scipy.special.ndtr(
        (scipy.special.ndtri(pds)[:, None] - np.sqrt(correlation) * factor) / np.sqrt(1 - correlation)
    )
    return pd


def _pd_in_bad_year(pds: Floats, correlation: float, confidence: float) -> Floats:
    return _conditional_pd(pds, correlation, np.array([scipy.special.ndtri((1 - confidence) / 2)]))[:, 0]


class _Gaussian:
    """Banks are independent given the factor, so they can be added one at a time."""

    def __init__(self, grid: _Grid, pd: Floats, start: Floats) -> None:
        """`pd` is by (bank, node), and `start` has the chances before any bank is added, by (loss, node)."""
        self.grid, self.pd, self.start = grid, pd, start

    @classmethod
    def of_all_banks(cls, correlation: float, grid: _Grid) -> "_Gaussian":
        # The trapezoid rule is exact to many digits once its step is about the width of the sharpest change.
        width = np.sqrt((1 - correlation) / max(correlation, 1e-12) / len(grid.pd))
        factor = np.arange(*FACTOR_RANGE, np.clip(1.25 * width, NARROWEST_FACTOR_STEP, WIDEST_FACTOR_STEP))
        density = np.exp(-(factor**2) / 2)
        return cls(grid, _conditional_pd(grid.pd, correlation, factor), (density / density.sum())[None])

    def _outcomes(self, bank: int, nodes: slice, n_points: int) -> Iterator[tuple[int, Floats]]:
        """The bank's losses in a default that fit on the grid, and their chances at each node."""
        points, round_up = int(self.grid.points[bank]), self.grid.round_up[bank]
        for loss, share in ((points, 1 - round_up), (points + 1, round_up)):
            if loss < n_points and share > 0:
                yield loss, share * self.pd[bank, nodes]

    def _partial_sums(self, nodes: slice, n_points: int) -> Iterator[Floats]:
        """The chances of each loss of no bank, of the first, of the first two and so on, by (loss, node)."""
        chances = self.start[:n_points, nodes]
        yield chances
        for bank, points in enumerate(self.grid.points):
            before = chances
            chances = np.zeros((min(len(before) + points + 1, n_points), before.shape[1]))
            np.multiply(before, 1 - self.pd[bank, nodes], out=chances[: len(before)])
            for loss, chance in self._outcomes(bank, nodes, n_points):
                chances[loss : loss + len(before)] += before[: n_points - loss] * chance
            yield chances

    def probabilities(self) -> Floats:
        for chances in self._partial_sums(slice(None), self.grid.n_points):  # noqa: B007
            pass
        total: Floats = chances.sum(axis=1)
        return total

    def bank_losses(self, weights: Floats) -> Floats:
        return self.traced_back(weights)[0]

    def traced_back(self, weights: Floats) -> tuple[Floats, Floats]:
        """`bank_losses`, and the mean weight once all banks are added, by (loss at the start, node)."""
        n_banks, n_nodes = self.pd.shape
        losses, at_start = np.zeros(n_banks), np.zeros(self.start[: len(weights)].shape)
        block = max(BLOCK // (n_banks * len(weights)), 1)
        for first in range(0, n_nodes, block):
            nodes = slice(first, first + block)
            partial_sums = list(self._partial_sums(nodes, len(weights)))
            # The mean weight once the later banks are added, for each loss of the earlier ones.
            ahead = np.broadcast_to(weights[: len(partial_sums[-1]), None], partial_sums[-1].shape)
            for bank in reversed(range(n_banks)):
                before, after = partial_sums[bank], ahead
                ahead = after[: len(before)] * (1 - self.pd[bank, nodes])
                for loss, chance in self._outcomes(bank, nodes, len(weights)):
                    in_default = after[loss : loss + len(before)] * chance
                    ahead[: len(in_default)] += in_default
                    losses[bank] += loss * np.einsum("ln,ln->", in_default, before[: len(in_default)])
            at_start[:, nodes] = ahead
        return losses, at_start


class _PooledGaussian:
    """The banks that weigh most in a bad year are added one at a time, to a pool of all the others."""

    def __init__(self, correlation: float, confidence: float, grid: _Grid) -> None:
        factor, self.factor_weights = _nodes_near_var(correlation, confidence)
        pd, steps = _conditional_pd(grid.pd, correlation, factor), grid.points + grid.round_up
        # The pool has no trouble with a small bank that is all but sure to default.
        survival = np.where(steps <= LARGEST_RECOVERY * grid.n_points, 1 - grid.pd, 1)
        doubt = np.minimum(_pd_in_bad_year(grid.pd, correlation, confidence), survival)
        weight = np.minimum(steps, grid.n_points) * doubt
        self.pooled, self.heavy = np.split(np.argsort(weight, kind="stable"), [-HEAVY_BANKS])
        self.pool = Pool(steps[self.pooled], pd[self.pooled], grid.n_points)
        start = self.pool.probabilities() * self.factor_weights
        self.gaussian = _Gaussian(grid.take(self.heavy), pd[self.heavy], start)
        # The nodes are sparse far from the VaR, and miss a little of a bank's pd. For a weak bank that
        # happens in good years, so what they miss lies outside the tail.
        self.missed = np.where(grid.pd > 1 - confidence, steps * (grid.pd - pd @ self.factor_weights), 0)

    def probabilities(self) -> Floats:
        return self.gaussian.probabilities()

    def bank_losses(self, weights: Floats) -> Floats:
        losses = np.zeros(len(self.missed))
        losses[self.heavy], by_pool_loss = self.gaussian.traced_back(weights)
        losses[self.pooled] = self.pool.bank_losses(by_pool_loss * self.factor_weights)
        return losses + self.missed


def _nodes_near_var(correlation: float, confidence: float) -> tuple[Floats, Floats]:
    """Values of the factor and their weights: the trapezoid rule in u, where M = centre + scale sinh(u).

    Given the factor, a large sector's loss is nearly certain. It crosses the VaR within a narrow range
    about the factor's own quantile, and the higher the correlation, the narrower.
    """
    centre, scale = scipy.special.ndtri(1 - confidence), 0.7 * np.sqrt(1 - correlation)
    first, last = np.arcsinh((np.array(FACTOR_RANGE) - centre) / scale)
    u = np.arange(first, last + POOLED_NODE_STEP, POOLED_NODE_STEP)
    factor = centre + scale * np.sinh(u)
    density = np.exp(-(factor**2) / 2) * np.cosh(u)
    return factor, density / density.sum()


class _PoissonGamma:
    """The generating function is (1 + v Σ pd_i (1 - z^loss_i))^(-1/v), which an FFT inverts."""

    PADDING = 4
    # Taking z inside the unit circle shrinks what the FFT wraps around by e^-DAMPING.
    DAMPING = 28.0

    def __init__(self, factor_variance: float, grid: _Grid) -> None:
        self.grid = grid
        self.losses = np.stack([grid.points, grid.points + 1])
        self.intensities = grid.pd * np.stack([1 - grid.round_up, grid.round_up])
        size = self.PADDING * grid.n_points
        self.damping = np.exp(-self.DAMPING * np.arange(size) / size)
        fits = self.losses < size
        by_loss = np.bincount(self.losses[fits], self.intensities[fits], size)
        self.log_base = np.log1p(factor_variance * (grid.pd.sum() - np.fft.rfft(by_loss * self.damping)))
        self.shape = 1 / factor_variance

    def _inverted(self, shape: float) -> Floats:
        return (np.fft.irfft(np.exp(-shape * self.log_base)) / self.damping)[: self.grid.n_points]

    def probabilities(self) -> Floats:
        return self._inverted(self.shape)

    def bank_losses(self, weights: Floats) -> Floats:
        # Given one default, the others are distributed as if the gamma's shape were one greater.
        others = self._inverted(self.shape + 1)[: len(weights)]
        mean_weight = np.append(np.correlate(weights, others, "full")[len(weights) - 1 :], 0)
        losses: Floats = (
            self.intensities * self.losses * mean_weight[np.minimum(self.losses, len(weights))]
        ).sum(axis=0)
        return losses
