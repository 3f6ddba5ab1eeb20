"""The VaR methods by name. A new model is a module in `models/` and a line in `METHODS`."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from importlib import import_module

from riskmodels.market.options import MIN_FIT_POINTS, VarOptions
from riskmodels.market.windows import Estimate, Windows


@dataclass(frozen=True)
class Method:
    """An entry of `METHODS`. To run one, give its name to `forecast_var`.

    Attributes:
        function: `module.function` within `models/`; a name, so that numba and arch load only when needed.
        version: Raised whenever the same inputs would give other figures, so that stored ones are recomputed.
        default: Whether it is in `DEFAULT_METHODS`.
        lookback: Gives the most trailing returns, the origin's included, that a forecast reads.
        objection: Says why the method cannot work with some options, or gives None if it can.
    """

    function: str
    version: int = 1
    default: bool = True
    lookback: Callable[[VarOptions], int] = lambda options: options.window
    objection: Callable[[VarOptions], str | None] = lambda options: None

    def load(self) -> Callable[[Windows], Estimate]:
        """Import the method's function."""
        module, name = self.function.split(".")
        function: Callable[[Windows], Estimate] = getattr(
            import_module(f"riskmodels.market.models.{module}"), name
        )
        return function


def _too_few_blocks(options: VarOptions) -> str | None:
    blocks = options.window // options.block_size
    if blocks < MIN_FIT_POINTS:
        return f"needs {MIN_FIT_POINTS} blocks, and window / block_size gives {blocks}"
    return None


def _unusable_threshold(options: VarOptions) -> str | None:
    threshold = options.threshold_quantile
    if options.levels[0] < threshold:
        return (
            f"models only the tail above threshold_quantile {threshold}, and levels has {options.levels[0]}"
        )
    excesses = math.ceil((options.window - 2) * (1 - threshold) - 1e-9)  # the AR(1) mean uses up a day
    if excesses < MIN_FIT_POINTS:
        return f"needs {MIN_FIT_POINTS} tail losses, and window and threshold_quantile leave {excesses}"
    return None


def _too_little_history(options: VarOptions) -> str | None:
    level, history = options.levels[-1], options.filtered_history
    if level * (history + 1) > history + 1e-9:
        return f"cannot read the level {level} from a filtered_history of {history} losses"
    return None


def _filtered(function: str) -> Method:
    return Method(
        f"filtered.{function}",
        lookback=lambda options: max(options.window, options.filtered_history),
        objection=_too_little_history,
    )


METHODS: Mapping[str, Method] = {
    "historical": Method("historical.historical"),
    "normal": Method("normal.normal"),
    "student_t": Method("student.student_t"),
    "ewma": Method("ewma.ewma"),
    "garch": Method("garch.garch"),
    "garch_t": Method("garch.garch_t"),
    "gev": Method("gev.gev", objection=_too_few_blocks),
    "gpd_static": Method("gpd.gpd_static", objection=_unusable_threshold),
    "gpd_dynamic": Method("gpd.gpd_dynamic", objection=_unusable_threshold),
    "filtered_historical": _filtered("filtered_historical"),
    "filtered_asymmetric": _filtered("filtered_asymmetric"),
    "gjr_garch": Method("garch.gjr_garch", default=False),
    "egarch": Method("garch.egarch", default=False),
}
DEFAULT_METHODS = tuple(name for name, method in METHODS.items() if method.default)


def check_methods(methods: Iterable[str], options: VarOptions) -> None:
    """Raise `ValueError` if a method is unknown or cannot work with the options."""
    for name in methods:
        if name not in METHODS:
            raise ValueError(f"unknown VaR method {name!r}; choose from {', '.join(METHODS)}")
        if objection := METHODS[name].objection(options):
            raise ValueError(f"{name} {objection}; change that setting or leave the method out")
