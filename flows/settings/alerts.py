"""The rules behind `fact_alerts`."""

from typing import Literal, Self

from pydantic import Field, model_validator

from flows.settings.alert_ranges import RANGES
from flows.settings.section import Section

Level = Literal["watch", "warning", "critical"]
LEVELS: tuple[Level, ...] = ("watch", "warning", "critical")
Thresholds = dict[Level, float]
Kind = Literal["risk", "model", "data"]
# Every other rule is about the bank itself, and of the kind risk.
KINDS: dict[str, Kind] = {
    "basel_zone": "model",
    **dict.fromkeys(("stale_prices", "stale_statement", "missed_returns", "stale_rate"), "data"),
}
# These fire at or below a threshold, and the others at or above it.
LOWER_IS_WORSE = ("low_dd", "low_book_dd", "below_peers", "low_z_score", "capital_ratio", "hidden_losses")


class AlertSettings(Section):
    """Each rule has thresholds for any of the levels watch, warning and critical. {} turns a rule off."""

    level_kinds: list[Kind] = Field(default=["risk"], min_length=1)
    """The kinds of alert that count in bank_period.alert_level: any of risk, model and data."""
    failure_probability: Thresholds = {"watch": 0.01, "warning": 0.03, "critical": 0.1}
    """The one-year failure probability. The defaults are the grades elevated, high and severe."""
    rising_failure_probability: Thresholds = {"watch": 5, "warning": 20}
    """That probability as a multiple of what it was a year before, or of rising_floor if that is higher."""
    rising_floor: float = Field(default=0.001, ge=0, lt=1)
    """A rise counts from no lower than this, since ten times almost nothing is still almost nothing."""
    low_dd: Thresholds = {"watch": 2, "warning": 1.28}
    """A market-based headline dd this low. It stays low long after a crisis, so it has no critical level."""
    low_book_dd: Thresholds = {}
    """The same for the book method, which counts growth as risk and so has no default."""
    falling_dd: Thresholds = {"watch": 0.33, "warning": 0.5}
    """A market-based dd that has lost this share of its value in falling_months."""
    falling_months: int = Field(default=6, ge=1, le=12)
    """Months over which that fall is measured."""
    below_peers: Thresholds = {"watch": 0.6, "warning": 0.4}
    """A market-based dd that is this share of the median in the bank's country, or less."""
    min_peers: int = Field(default=5, ge=2)
    """Banks that such a median needs."""
    basel_zone: Thresholds = {"watch": 5, "warning": 10}
    """Violations of the headline 99% VaR in 250 days. The defaults are the amber and red zones."""
    capital_charge: Thresholds = {"watch": 0.25, "warning": 0.4}
    """The charge on the share's headline one-day 99% VaR, as a share of the position."""
    npl_ratio: Thresholds = {"watch": 0.05, "warning": 0.1, "critical": 0.2}
    """Non-performing loans over gross loans."""
    low_z_score: Thresholds = {"watch": 10, "warning": 5, "critical": 2}
    """A Z-score this low."""
    capital_ratio: Thresholds = {"watch": 1.25, "warning": 1.1, "critical": 1}
    """The tightest capital ratio as a multiple of its minimum in [capital]: 1.25 is 10% against 8%."""
    hidden_losses: Thresholds = {"watch": 3, "warning": 2, "critical": 1}
    """The run that would turn unrealised losses into insolvency, as a multiple of uninsured deposits."""
    stale_prices: Thresholds = {"watch": 14, "warning": 31}
    """Days since the bank's last price."""
    stale_statement: Thresholds = {"watch": 490, "warning": 550}
    """Days since the date of its latest public statement. The defaults allow for yearly reports."""
    missed_returns: Thresholds = {"watch": 1, "warning": 2}
    """Returns that are past their deadline, since the bank's latest."""
    stale_rate: Thresholds = {"watch": 400}
    """Days since the last interest rate in its currency."""

    @model_validator(mode="after")
    def _thresholds_are_in_range(self) -> Self:
        first_of_each_rule: dict[str, str] = {}
        for rule, thresholds in self.rules.items():
            for level, threshold in thresholds.items():
                if objection := RANGES[rule].objection(threshold):
                    first_of_each_rule.setdefault(rule, f"{rule}.{level} {objection}")
        if first_of_each_rule:
            raise ValueError(". Also, ".join(first_of_each_rule.values()))
        return self

    @model_validator(mode="after")
    def _levels_are_in_order(self) -> Self:
        for rule, thresholds in self.rules.items():
            values = [thresholds[level] for level in LEVELS if level in thresholds]
            if values != sorted(values, reverse=rule in LOWER_IS_WORSE):
                direction = "fall" if rule in LOWER_IS_WORSE else "rise"
                raise ValueError(f"the thresholds of {rule} must {direction} from watch to critical")
        return self

    @property
    def rules(self) -> dict[str, Thresholds]:
        return {name: value for name, value in self if isinstance(value, dict)}

    @property
    def rules_for_sql(self) -> list[dict[str, object]]:
        return [
            {
                "rule": rule,
                "kind": KINDS.get(rule, "risk"),
                "sign": -1 if rule in LOWER_IS_WORSE else 1,
                **{level: thresholds.get(level) for level in LEVELS},
            }
            for rule, thresholds in self.rules.items()
        ]
