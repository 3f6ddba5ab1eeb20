"""Fitting a failure model to the history of one or more banking systems."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np

from riskmodels.arrays import Booleans, Floats, Integers
from riskmodels.failure.drivers import DRIVERS, MARKET_KNOTS, STATEMENT_KNOTS, YEARS_AHEAD, Drivers
from riskmodels.failure.estimate import driver_arrays, failure_risk
from riskmodels.failure.level import Panel, anchor
from riskmodels.failure.logit import fit_logit
from riskmodels.failure.model import Blend, FailureModel, Source
from riskmodels.failure.scorecard_fit import Outcomes, fit_scorecard
from riskmodels.failure.spread import fit_spread_rule

# Few listed banks have failed, so the two readings' weights are drawn towards these, with this precision.
PRIOR_WEIGHTS, WEIGHT_PRECISION = (0.4, 0.8), 5.0


@dataclass(frozen=True)
class History:
    """One banking system at each quarter end, for as long as a bank had not failed or closed."""

    name: str
    drivers: Drivers
    panel: Panel
    bank: Integers
    """Codes from 0."""
    known_until: date
    """Every failure up to this day is on record."""
    exists: Booleans
    """False where a bank may have left unrecorded, as after its last report. Such rows are not fitted."""
    spread: Floats
    """5-year CDS quotes as fractions, or NaN."""

    @cached_property
    def outcomes(self) -> Outcomes:
        months = 12 * np.arange(YEARS_AHEAD + 1)[:, None]
        has_failed = self.panel.months_to_failure <= months
        has_failed[0] = False
        next_day = (self.panel.date.astype("datetime64[M]") + (months[1:] + 1).astype("m8[M]")).astype(
            "M8[D]"
        )
        is_over = next_day - np.timedelta64(1, "D") <= np.datetime64(self.known_until)
        # A system with no failure on record says nothing about how often banks fail.
        is_judged = is_over & ~has_failed[:-1] & self.exists & has_failed.any()
        return Outcomes(self.bank, has_failed[1:] & ~has_failed[:-1], is_judged, 0.25)


def fit_model(name: str, histories: Sequence[History], fallback: FailureModel) -> FailureModel:
    """Fit each part of the model for which the histories have enough failures or quotes.

    The other parts are taken from `fallback`, with their sources. The same histories give the same fit.
    """
    arrays = [driver_arrays(history.drivers) for history in histories]
    drivers = {name: np.concatenate([own[name] for own in arrays]) for name in DRIVERS}
    system = np.concatenate([np.full(len(history.bank), n) for n, history in enumerate(histories)])
    outcomes = Outcomes(
        np.concatenate([history.bank for history in histories]) * len(histories) + system,
        np.hstack([history.outcomes.fails for history in histories]),
        np.hstack([history.outcomes.is_judged for history in histories]),
        0.25,
    )
    model, sources = replace(fallback, name=name), dict(fallback.sources)

    def source(rows: Booleans, *, counts_failures: bool = True) -> Source:
        used = {n: rows & (system == n) for n in np.unique(system[rows])}
        described = (
            _described(histories[n], outcomes.take(own), own[system == n], counts_failures)
            for n, own in used.items()
        )
        return Source("; ".join(described), max(histories[n].known_until for n in used))

    has_statements, has_market = (
        np.isfinite(drivers[next(iter(knots))]) & outcomes.is_judged[0]
        for knots in (STATEMENT_KNOTS, MARKET_KNOTS)
    )
    if statements := fit_scorecard(STATEMENT_KNOTS, drivers, outcomes):
        rate = float(outcomes.fails[0, has_statements].mean())
        model = replace(model, statements=statements, long_run_rate=rate)
        sources["statements"] = source(has_statements)
    if market := fit_scorecard(MARKET_KNOTS, drivers, outcomes):
        model, sources["market"] = replace(model, market=market), source(has_market)
    if outcomes.take(has_both := has_statements & has_market).has_enough_failures:
        readings = [model.statements.read(own).log_odds for own in arrays]
        anchored = [
            reading + anchor(reading[0], history.panel, model.long_run_rate)
            for reading, history in zip(readings, histories, strict=True)
        ]
        by_statements, by_market = np.hstack(anchored), model.market.read(drivers).log_odds
        blend = _fit_blend(by_statements[:, has_both], by_market[:, has_both], outcomes.take(has_both))
        model, sources["both"] = replace(model, both=blend), source(has_both)

    probability = np.hstack([failure_risk(model, each.drivers, each.panel).probability for each in histories])
    quotes = np.concatenate([history.spread for history in histories])
    if rule := fit_spread_rule(probability, quotes):
        model = replace(model, spread=rule)
        sources["spread"] = source(np.isfinite(probability[0] + quotes), counts_failures=False)
    return replace(model, sources=sources)


def _fit_blend(statements: Floats, market: Floats, outcomes: Outcomes) -> Blend:
    fitted = []
    for year, (fails, judged) in enumerate(zip(outcomes.fails, outcomes.is_judged, strict=True)):
        design = np.column_stack([np.ones(len(fails)), statements[year], market[year]])
        penalty = np.diag([0, WEIGHT_PRECISION, WEIGHT_PRECISION])
        lowest, prior = np.array([-np.inf, 0, 0]), np.array([0, *PRIOR_WEIGHTS])
        fitted.append(fit_logit(design, fails, outcomes.years * judged, penalty, lowest, prior))
    return Blend(*np.transpose(fitted))


def _described(history: History, outcomes: Outcomes, rows: Booleans, counts_failures: bool) -> str:
    dates = history.panel.date[rows]
    events = f"{outcomes.n_failures():,} failures" if counts_failures else f"{len(dates):,} quotes"
    return (
        f"{history.name}: {len(np.unique(outcomes.bank)):,} banks, {events}, {dates.min()} to {dates.max()}"
    )
