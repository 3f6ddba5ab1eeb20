"""The real-world growth of a bank's assets, for a distance to default that is not risk-neutral."""

import numpy as np

from riskmodels.arrays import Floats
from riskmodels.credit.interface import BankInputs, CreditOptions


def chosen_drift(own: Floats, options: CreditOptions) -> Floats | None:
    """The bank's own drift or the common one, as the options say. None leaves the distance risk-neutral."""
    if options.own_drift:
        return own
    return None if options.drift is None else np.array(options.drift)


def drift_from_share(bank: BankInputs, asset_vol: Floats) -> Floats:
    """mu = r + s (mu_E - r) / sE: a call earns the same premium for each unit of risk as its asset."""
    share_drift = bank.past_growth + bank.equity_vol**2 / 2
    with np.errstate(divide="ignore", invalid="ignore"):
        return bank.rate + asset_vol * (share_drift - bank.rate) / bank.equity_vol


def drift_figures(drift: Floats | None) -> dict[str, Floats]:
    """The drift, as one of a method's `extras`."""
    return {} if drift is None else {"drift": drift}
