"""How well a fit ranks banks that it has not seen, beside another model and simple ratios."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy.special

from riskmodels.arrays import Floats, Integers
from riskmodels.failure.estimate import driver_arrays, failure_risk
from riskmodels.failure.fit import History, fit_model
from riskmodels.failure.model import FailureModel
from riskmodels.validation import ranks_within

N_FOLDS = 5
CONFIDENCE = 0.95
# The lower each is, the riskier the bank.
SIMPLE_RATIOS = ("equity_to_assets", "tier1_ratio", "roa")


@dataclass(frozen=True)
class Comparison:
    auc: dict[str, float]
    """Within quarters, of `own`, `fallback` and each simple ratio that some failed bank reported."""
    n_failures: int
    gain_by_chance: float
    """How far `own` may pass `fallback` by chance alone, with each failed bank as one observation."""

    @property
    def favours_own(self) -> bool:
        return self.auc["own"] - self.auc["fallback"] > self.gain_by_chance


def cross_validate(histories: Sequence[History], fallback: FailureModel) -> Comparison | None:
    """Each fifth of the banks is scored by a fit to the others. None if fewer than two of them failed."""
    folds = [_folds(history) for history in histories]
    own = [np.full(len(history.bank), np.nan) for history in histories]
    for fold in range(N_FOLDS):
        seen = [replace(h, exists=h.exists & (of != fold)) for h, of in zip(histories, folds, strict=True)]
        model = fit_model("", seen, fallback)
        for history, of, scores in zip(histories, folds, own, strict=True):
            scores[of == fold] = _score(model, history)[of == fold]

    places: dict[str, list[Floats]] = {}
    failed_banks = []
    for number, (history, scores) in enumerate(zip(histories, own, strict=True)):
        drivers, is_judged = driver_arrays(history.drivers), history.outcomes.is_judged[0]
        fails = history.outcomes.fails[0] & is_judged
        rivals = {"own": scores, "fallback": _score(fallback, history)}
        for name, risk in (rivals | {name: -drivers[name] for name in SIMPLE_RATIOS}).items():
            places.setdefault(name, []).append(_places(np.where(is_judged, risk, np.nan), history)[fails])
        failed_banks.append(history.bank[fails] * len(histories) + number)
    joined = {name: np.concatenate(parts) for name, parts in places.items()}
    gain = joined["own"] - joined["fallback"]
    banks, gain = np.concatenate(failed_banks)[np.isfinite(gain)], gain[np.isfinite(gain)]
    failed, bank = np.unique(banks, return_inverse=True)
    if len(failed) < 2:
        return None
    by_bank = np.bincount(bank, gain - gain.mean())
    auc = {name: float(np.nanmean(place)) for name, place in joined.items() if np.isfinite(place).any()}
    n = len(failed)
    error = np.linalg.norm(by_bank) / len(gain) * np.sqrt(n / (n - 1))
    # Student's t, because a few failures say little about their own scatter.
    return Comparison(auc, n, float(scipy.special.stdtrit(n - 1, CONFIDENCE) * error))


def _folds(history: History) -> Integers:
    """The failed banks are dealt out first, so that each fold has its share of them."""
    has_failed = np.bincount(history.bank, history.outcomes.fails[0]) > 0
    order = np.lexsort((np.random.default_rng(0).random(len(has_failed)), ~has_failed))
    return np.asarray(np.argsort(order)[history.bank] % N_FOLDS)


def _score(model: FailureModel, history: History) -> Floats:
    risk = failure_risk(model, history.drivers, history.panel, learns_from_failures=False)
    return np.asarray(risk.probability[0])


def _places(risk: Floats, history: History) -> Floats:
    """For each row before a failure, the share of that quarter's surviving banks that it ranks above."""
    panel, fails = history.panel, history.outcomes.fails[0]
    group = panel.month * (panel.country.max() + 1) + panel.country

    def below(among: Floats) -> tuple[Floats, Floats]:
        size = np.bincount(group, np.isfinite(among))[group]
        return ranks_within(among, group, fewest=1) * size, size

    (of_all, n_all), (of_failed, n_failed) = below(risk), below(np.where(fails, risk, np.nan))
    return (of_all - of_failed) / np.where(n_all > n_failed, n_all - n_failed, np.nan)
