"""The range in which each alert rule's threshold means something. Outside it, the unit is usually wrong."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Range:
    holds: Callable[[float], bool]
    words: str
    guess: Callable[[float], tuple[str, float]] | None = None
    """What a threshold outside the range probably stands for, and the number that says so."""

    def objection(self, threshold: float) -> str | None:
        if self.holds(threshold):
            return None
        objection = f"is {threshold:g}, but must be {self.words}"
        if self.guess and threshold > 0:
            meaning, corrected = self.guess(threshold)
            if self.holds(corrected):
                return f"{objection}. For {meaning}, write {corrected:.4g}"
        return objection


def _percent(threshold: float) -> tuple[str, float]:
    return f"{threshold:g}%", threshold / 100


def _rise(threshold: float) -> tuple[str, float]:
    return f"a rise of {100 * threshold:g}%", 1 + threshold


def _share_of_days(threshold: float) -> tuple[str, float]:
    return f"{100 * threshold:g}% of the days", 250 * threshold


def _capital(threshold: float) -> tuple[str, float]:
    if threshold >= 50:
        return f"{threshold:g}% of the minimum", threshold / 100
    percent = 100 * threshold if threshold < 1 else threshold
    return f"capital of {percent:g}% against a minimum of 8%", percent / 8


FRACTION = Range(lambda x: 0 < x < 1, "a fraction above 0 and below 1", _percent)
# Accounts move so little that a sound bank can be hundreds of deviations from default.
BOOK_DISTANCE = Range(lambda x: x <= 1000, "at most 1000 standard deviations")
DAYS = Range(lambda x: x >= 1, "a number of days, 1 or more")
RANGES = {
    "failure_probability": FRACTION,
    "rising_failure_probability": Range(lambda x: x >= 1, "a multiple of 1 or more", _rise),
    "low_dd": Range(lambda x: x <= 20, "at most 20 standard deviations"),
    "low_book_dd": BOOK_DISTANCE,
    # A distance that turns negative has lost more than all of its value.
    "falling_dd": Range(lambda x: 0 < x <= 2, "a share above 0 and at most 2", _percent),
    "below_peers": Range(lambda x: x <= 1, "a share of the median, at most 1", _percent),
    "basel_zone": Range(lambda x: 1 <= x <= 250, "a number of violations from 1 to 250", _share_of_days),
    # The charge is a multiple of a log return, which passes 1 in a crash.
    "capital_charge": Range(lambda x: 0 < x <= 3, "a share above 0 and at most 3", _percent),
    "npl_ratio": FRACTION,
    "low_z_score": BOOK_DISTANCE,
    # Capital ratios themselves lie in the gap. A threshold of 0 picks out the banks with no capital left.
    "capital_ratio": Range(
        lambda x: x <= 0 or 0.2 < x <= 5, "a multiple of the minimum, above 0.2 and at most 5", _capital
    ),
    "hidden_losses": Range(lambda x: 0 <= x <= 20, "a multiple of uninsured deposits from 0 to 20", _percent),
    "stale_prices": DAYS,
    "stale_statement": DAYS,
    "missed_returns": Range(lambda x: x >= 1, "a number of returns, 1 or more"),
    "stale_rate": DAYS,
}
