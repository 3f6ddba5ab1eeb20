"""The VaR methods by name. A new model is a module in `models/` and a line in `METHODS`."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from importlib import import_module

from riskmodels.market.options import VarOptions
from riskmodels.market.windows import Estimate, Windows


@dataclass(frozen=True)
class Method:
    function: str
    """`module.function` within `models/`; a name, so that numba and arch load only when needed."""
    version: int = 1
    """Raised whenever the same inputs would give other figures, so that stored ones are recomputed."""
    default: bool = True
    lookback: Callable[[VarOptions], int] = lambda options: options.window
    """The most trailing returns, the origin's included, that a forecast reads."""
    objection: Callable[[VarOptions], str | None] = lambda options: None
    """Why the method cannot work with these options, if it cannot."""

    def estimate(self, windows: Windows) -> Estimate:
        module, name = self.function.split(".")
        function: Callable[[Windows], Estimate] = getattr(
            import_module(f"riskmodels.market.models.{module}"), name
        )
        return function(windows)


METHODS: Mapping[str, Method] = {
    "historical": Method("historical.historical"),
    "normal": Method("normal.normal"),
    "ewma": Method("ewma.ewma"),
}
DEFAULT_METHODS = tuple(name for name, method in METHODS.items() if method.default)


def check_methods(methods: Iterable[str], options: VarOptions) -> None:
    """Raise `ValueError` if a method is unknown or cannot work with the options."""
    for name in methods:
        if name not in METHODS:
            raise ValueError(f"unknown VaR method {name!r}; choose from {', '.join(METHODS)}")
        if objection := METHODS[name].objection(options):
            raise ValueError(f"{name} {objection}; change that setting or leave the method out")
