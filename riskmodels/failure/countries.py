"""How a score from the statements is read in a country other than those whose banks its curves come from.

There a bank's log-odds are the country's level, plus its slope times the bank's distance. The distance is
its score less that of the country's median bank, plus what its ranks add.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from riskmodels.arrays import Booleans, Floats
from riskmodels.failure.level import Panel

# What is left of the doubt about a country that the model was fitted to, since its next years will differ.
KNOWN_LEVEL_SD, KNOWN_SLOPE_SD = 0.7, 0.1
LEAST_SLOPE = 0.1


@dataclass(frozen=True)
class Country:
    rate: float
    """The share of its banks that failed in a year."""
    level: float
    """The log-odds of its median bank."""
    slope: float

    def __post_init__(self) -> None:
        if not (0 < self.rate < 1 and abs(self.level) < 40 and 0 < self.slope < 10):
            raise ValueError("a country needs a rate between 0 and 1, a finite level and a slope above 0")


@dataclass(frozen=True)
class Countries:
    home: tuple[str, ...]
    """Those whose banks the curves were fitted to. There the score is the log-odds."""
    home_median: float
    """The score of their median bank."""
    others: Mapping[str, Country]
    prior: Country
    """For a country that the model does not know."""
    level_sd: float
    slope_sd: float
    """How far countries lie from that prior."""
    rank_weight: float
    """What the lowest bank in each ranking adds to its score, over the highest. Few countries report all
    three, so they share one weight."""

    def __post_init__(self) -> None:
        if not np.isfinite([self.home_median, self.level_sd, self.slope_sd, self.rank_weight]).all():
            raise ValueError("every number must be finite")

    def of_rows(self, panel: Panel | None, n_rows: int) -> "RowCountries":
        """Without a panel, every bank is at home."""
        codes = panel.country if panel else np.zeros(n_rows, dtype=np.int64)
        names: list[str | None] = [*(panel.names if panel else ())]
        names += [None] * (int(codes.max(initial=0)) + 1 - len(names))
        is_home = np.array([panel is None or name in self.home for name in names])
        is_known = is_home | [name in self.others for name in names]
        countries = [self.others.get(name, self.prior) if name is not None else self.prior for name in names]
        rate, level, slope = np.array([(each.rate, each.level, each.slope) for each in countries]).T
        return RowCountries(
            is_home[codes],
            is_known[codes],
            rate[codes],
            level[codes],
            np.where(is_home, 1, slope)[codes],
            np.where(is_known, KNOWN_LEVEL_SD, self.level_sd)[codes],
            np.where(is_known, KNOWN_SLOPE_SD, self.slope_sd)[codes],
        )


@dataclass(frozen=True)
class RowCountries:
    """The country of each row."""

    is_home: Booleans
    is_known: Booleans
    rate: Floats
    level: Floats
    slope: Floats
    level_sd: Floats
    slope_sd: Floats
