"""Fitting a failure model to the history of one or more banking systems."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from riskmodels.arrays import Booleans, Floats, Integers
from riskmodels.failure.countries import Country
from riskmodels.failure.countries_fit import Sample, fit_countries
from riskmodels.failure.drivers import (
    MARKET_KNOTS,
    RANK,
    RANK_KNOTS,
    STATEMENT_KNOTS,
    TRAVELLING_RANKS,
    YEARS_AHEAD,
    Drivers,
)
from riskmodels.failure.estimate import driver_arrays, failure_risk
from riskmodels.failure.level import Panel, anchor, centre
from riskmodels.failure.logit import fit_logit
from riskmodels.failure.model import Blend, FailureModel, Source
from riskmodels.failure.readings import corrected
from riskmodels.failure.scorecard_fit import Outcomes, fit_scorecard
from riskmodels.failure.spread import fit_spread_rule

# Few listed banks have failed, so the two readings' weights are drawn towards these, with this precision.
PRIOR_WEIGHTS, WEIGHT_PRECISION = (0.4, 0.8), 5.0
# With so many failures, one country's banks give the curves by themselves.
ENOUGH_ALONE = 100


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
    def country(self) -> NDArray[np.str_]:
        """Each row's, by name."""
        return np.array([*self.panel.names, ""])[np.minimum(self.panel.country, len(self.panel.names))]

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
    if fallback.countries:
        arrays = [corrected(own, history.panel) for own, history in zip(arrays, histories, strict=True)]
    shared = [driver for driver in arrays[0] if all(driver in own for own in arrays)]
    drivers = {driver: np.concatenate([own[driver] for own in arrays]) for driver in shared}
    system = np.concatenate([np.full(len(history.bank), n) for n, history in enumerate(histories)])
    outcomes = Outcomes(
        np.concatenate([history.bank for history in histories]) * len(histories) + system,
        np.hstack([history.outcomes.fails for history in histories]),
        np.hstack([history.outcomes.is_judged for history in histories]),
        0.25,
    )
    country = np.concatenate([history.country for history in histories])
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
    failures = {
        str(each): outcomes.take(has_statements & (country == each)).n_failures()
        for each in np.unique(country[has_statements])
    }
    home = _home(failures) if fallback.countries else tuple(failures)
    at_home = np.isin(country, home)
    knots = dict(STATEMENT_KNOTS) | (
        _further_knots(drivers, outcomes) if fallback.countries and len(failures) == 1 else {}
    )
    if statements := fit_scorecard(
        knots, {driver: drivers[driver][at_home] for driver in knots}, outcomes.take(at_home)
    ):
        rate = float(outcomes.fails[0, has_statements & at_home].mean())
        model = replace(model, statements=statements, long_run_rate=rate)
        sources["statements"] = source(has_statements & at_home)
        if fallback.countries:
            scores = [statements.read(own).log_odds[0] for own in arrays]
            usual = float(np.median(np.concatenate(scores)[has_statements & at_home]))
            distance = np.concatenate(
                [
                    score - centre(score, each.panel, usual)
                    for score, each in zip(scores, histories, strict=True)
                ]
            )
            unlisted = has_statements & ~has_market & ~at_home
            sample = Sample(
                country[unlisted],
                distance[unlisted],
                np.nansum([0.5 - drivers[rank][unlisted] for rank in TRAVELLING_RANKS], axis=0),
                outcomes.take(unlisted),
            )
            countries = fit_countries(home, Country(rate, usual, 1.0), sample, fallback.countries)
            model = replace(model, countries=countries)
            if countries.others:
                sources["countries"] = source(unlisted & np.isin(country, list(countries.others)))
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


def _home(failures: Mapping[str, int]) -> tuple[str, ...]:
    """Books say different things in different countries, so they are pooled only if none can stand alone."""
    most = max(failures, key=failures.__getitem__, default="")
    return (most,) if failures.get(most, 0) >= ENOUGH_ALONE else tuple(failures)


def _further_knots(drivers: Mapping[str, Floats], outcomes: Outcomes) -> dict[str, tuple[float, ...]]:
    """Whether a high rank is the risky end differs between countries, so the data decides."""
    knots = {}
    for name in (name for name in drivers if name.startswith(RANK) and name not in TRAVELLING_RANKS):
        before_failure = drivers[name][outcomes.fails[0] & outcomes.is_judged[0] & np.isfinite(drivers[name])]
        if len(before_failure):
            knots[name] = tuple(knot if before_failure.mean() > 0.5 else 1 - knot for knot in RANK_KNOTS)
    return knots


def _fit_blend(statements: Floats, market: Floats, outcomes: Outcomes) -> Blend:
    fitted = []
    for year, (fails, judged) in enumerate(outcomes.years_to_fit()):
        design = np.column_stack([np.ones(len(fails)), statements[year], market[year]])
        penalty = np.diag([0, WEIGHT_PRECISION, WEIGHT_PRECISION])
        lowest, prior = np.array([-np.inf, 0, 0]), np.array([0, *PRIOR_WEIGHTS])
        fitted.append(
            fit_logit(design, fails, outcomes.years * judged.astype(np.float64), penalty, lowest, prior)
        )
    return Blend(*np.transpose(fitted))


def _described(history: History, outcomes: Outcomes, rows: Booleans, counts_failures: bool) -> str:
    dates = history.panel.date[rows]
    events = f"{outcomes.n_failures():,} failures" if counts_failures else f"{len(dates):,} quotes"
    return (
        f"{history.name}: {len(np.unique(outcomes.bank)):,} banks, {events}, {dates.min()} to {dates.max()}"
    )
