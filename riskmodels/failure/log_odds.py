"""Joining the scores from the statements and the market, at the level of the bank's country."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import scipy

from riskmodels.arrays import Booleans, Floats, Integers
from riskmodels.failure.countries import KNOWN_LEVEL_SD, LEAST_SLOPE, Countries
from riskmodels.failure.drivers import DRIVERS, TRAVELLING_RANKS
from riskmodels.failure.learning import Lesson, learn
from riskmodels.failure.level import PRIOR_FAILURES, Panel, anchor, centre, experience
from riskmodels.failure.model import FailureModel
from riskmodels.failure.scorecard import Reading

# Where the level is assumed, these odds are added for what accounts may hide. The grade `low` starts there.
UNSEEN_ODDS = 0.001002
# A level counts as assumed until the country's failures have cut its variance to this share.
ASSUMED_ABOVE = 0.5
# The worse the statements, the less a share price may lower their probability, and from here not at all.
# A thin market may not have heard the news, or may count on a rescue.
NO_RELIEF_FROM = 0.3


@dataclass(frozen=True)
class Choices:
    long_run_rate: Floats
    is_anchored: bool
    learns_from_failures: bool

    def scaling_from(self, rate: Floats | float) -> Floats:
        return np.nan_to_num(np.log(self.long_run_rate / rate))


@dataclass(frozen=True)
class LogOdds:
    by_year: Floats
    variance: Floats
    by_statements_alone: Floats
    basis_no: Integers
    contributions: dict[str, Floats]
    is_level_assumed: Booleans
    anchor_shift: Floats


class _Scores:
    """The two readings, with the weight of each by (year, bank)."""

    def __init__(
        self, model: FailureModel, values: Mapping[str, Floats], panel: Panel | None, anchors: bool
    ) -> None:
        self.statements, self.market = model.statements.read(values), model.market.read(values)
        has_statements, self.has_market = (np.isfinite(r.log_odds[0]) for r in (self.statements, self.market))
        has_both = has_statements & self.has_market
        self.basis_no = has_statements + 2 * self.has_market
        self.by_statements = np.where(has_both, model.both.statements[:, None], has_statements)
        self.by_market = np.where(has_both, model.both.market[:, None], self.has_market)
        self.offset = np.where(self.basis_no > 0, has_both * model.both.intercept[:, None], np.nan)
        score = self.statements.log_odds[0]
        self.anchored = (
            anchor(score, panel, model.long_run_rate) if panel and anchors else np.zeros(len(score))
        )

    def blended(self) -> Floats:
        of_statements = self.by_statements * (np.nan_to_num(self.statements.log_odds) + self.anchored)
        return np.asarray(self.offset + of_statements + self.by_market * np.nan_to_num(self.market.log_odds))

    def variance(self, by_statements: Floats) -> Floats:
        of_market = self.by_market[0] ** 2 * self.market.variance
        return np.asarray(by_statements**2 * self.statements.variance + of_market)

    def parts(self, by_statements: Floats) -> dict[str, Floats]:
        """The drivers' contributions, made in place because a national system has millions of rows."""
        weighted: tuple[tuple[Floats, Reading], ...] = (
            (by_statements, self.statements),
            (self.by_market[0], self.market),
        )
        for weight, reading in weighted:
            for part in reading.contributions.values():
                np.multiply(part, weight, out=part)
        # A model may have been fitted without some drivers.
        unknown = dict.fromkeys(DRIVERS, np.full(len(by_statements), np.nan))
        return unknown | self.statements.contributions | self.market.contributions

    def base(self) -> Floats:
        of_scores = self.by_statements[0] * self.statements.base + self.by_market[0] * self.market.base
        return np.asarray(self.offset[0] + of_scores)


def in_one_country(
    model: FailureModel, values: Mapping[str, Floats], panel: Panel | None, choices: Choices
) -> LogOdds:
    """Every country has the model's slope, and learns only its level."""
    scores, scaled = (
        _Scores(model, values, panel, choices.is_anchored),
        choices.scaling_from(model.long_run_rate),
    )
    by_year, weight = scores.blended() + scaled, scores.by_statements[0]
    learnt, level_variance = np.zeros(len(weight)), np.array(1 / PRIOR_FAILURES)
    if panel and choices.learns_from_failures:
        learnt, level_variance = experience(scipy.special.expit(by_year[0]), panel)
    shifts = {"country_level": weight * scores.anchored + scaled, "own_failures": learnt}
    return LogOdds(
        by_year + learnt,
        scores.variance(weight) + level_variance,
        scores.statements.log_odds[0] + scores.anchored + scaled + learnt,
        scores.basis_no,
        _beside_base(scores.base(), shifts) | scores.parts(weight),
        np.zeros(len(weight), dtype=bool),
        shifts["country_level"],
    )


def in_own_country(
    model: FailureModel,
    countries: Countries,
    values: Mapping[str, Floats],
    panel: Panel | None,
    choices: Choices,
) -> LogOdds:
    """The market's score travels, so a country's slope and ranks apply only to what its statements say."""
    scores = _Scores(model, values, panel, choices.is_anchored)
    own, is_listed = countries.of_rows(panel, len(scores.anchored)), scores.has_market
    score, ranks = scores.statements.log_odds, _rank_terms(countries, values, ~own.is_home)
    middle = (
        centre(score[0], panel, countries.home_median)
        if panel and choices.is_anchored
        else countries.home_median
    )
    distance = score - middle + np.nansum(list(ranks.values()), axis=0)
    at_home = score + scores.anchored + choices.scaling_from(model.long_run_rate)
    abroad = own.level + own.slope * distance + choices.scaling_from(own.rate)
    alone = np.where(own.is_home, at_home, abroad)
    blended = scores.blended() + choices.scaling_from(model.long_run_rate)

    by_level = np.where(is_listed, KNOWN_LEVEL_SD, own.level_sd)
    lesson = Lesson.none(len(is_listed))
    if panel and choices.learns_from_failures:
        by_slope = np.where(is_listed, 0, own.slope_sd * distance[0])
        before = np.where(is_listed, blended[0], alone[0])
        lesson = learn(np.where(own.is_home, np.nan, before), by_level, by_slope, panel)
        # At home the curves already hold these failures' slope, and only the level is left to learn.
        shift, variance = experience(scipy.special.expit(np.where(own.is_home, before, np.nan)), panel)
        lesson.level[own.is_home] = shift[own.is_home] / KNOWN_LEVEL_SD
        lesson.level_variance[own.is_home] = variance[own.is_home] / KNOWN_LEVEL_SD**2
    slope = np.maximum(own.slope + own.slope_sd * lesson.slope, np.minimum(own.slope, LEAST_SLOPE))
    alone += own.level_sd * lesson.level + (slope - own.slope) * distance
    blended += by_level * lesson.level
    by_year = np.where(is_listed, np.fmax(blended, _floor(alone)), alone)
    floor = np.where(is_listed, by_year[0] - blended[0], 0)
    is_assumed = ~own.is_known & np.isnan(choices.long_run_rate) & (lesson.level_variance > ASSUMED_ABOVE)
    by_year = np.where(is_assumed, np.log(np.exp(by_year) + UNSEEN_ODDS), by_year)

    weight = np.where(is_listed, scores.by_statements[0], slope)
    of_slope = np.where(is_listed, 0, (own.slope_sd * distance[0]) ** 2 * lesson.slope_variance)
    variance = scores.variance(weight) + by_level**2 * lesson.level_variance + of_slope
    parts = scores.parts(weight) | {
        name: np.where(is_listed, np.nan, slope * term) for name, term in ranks.items()
    }
    base, shifts = scores.base(), {"own_failures": by_level * lesson.level, "statements_floor": floor}
    # The rest is the country's: its level before any failures, and the usual score of its banks.
    rest = by_year[0] - base - sum(np.nan_to_num(part) for part in (*parts.values(), *shifts.values()))
    contributions = _beside_base(base, {"country_level": np.round(rest, 12), **shifts}) | parts
    anchor_shift = np.where(own.is_home | is_listed, scores.by_statements[0] * scores.anchored, 0)
    return LogOdds(
        by_year,
        variance,
        alone[0],
        scores.basis_no,
        contributions,
        is_assumed & (scores.basis_no > 0),
        anchor_shift,
    )


def _floor(by_statements: Floats) -> Floats:
    share_kept = scipy.special.log_expit(by_statements[0]) - np.log(NO_RELIEF_FROM)
    return np.asarray(by_statements + np.minimum(share_kept, 0))


def _rank_terms(countries: Countries, values: Mapping[str, Floats], rows: Booleans) -> dict[str, Floats]:
    """What each rank adds to the score, which is nothing in the middle. NaN where it is unknown or unused."""
    weight = countries.rank_weight
    return {name: np.where(rows, weight * (0.5 - values[name]), np.nan) for name in TRAVELLING_RANKS}


def _beside_base(base: Floats, shifts: Mapping[str, Floats]) -> dict[str, Floats]:
    return {"base": base} | {name: np.where(np.isnan(base), np.nan, shift) for name, shift in shifts.items()}
