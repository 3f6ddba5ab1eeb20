"""The default-risk methods by the names that the marts and the settings use."""

from collections.abc import Callable
from dataclasses import dataclass

from riskmodels.credit.book import book
from riskmodels.credit.bystrom import bystrom
from riskmodels.credit.interface import BankInputs, CreditOptions, DefaultRisk, Input
from riskmodels.credit.kmv import kmv
from riskmodels.credit.merton import merton, merton_zero_rate
from riskmodels.credit.naive import naive
from riskmodels.credit.time_series import iterative_method, mle_method


@dataclass(frozen=True)
class Method:
    """An entry of `METHODS`. Run one as `METHODS["merton"].estimate(bank, CreditOptions())`.

    Attributes:
        estimate: The function from `BankInputs` and `CreditOptions` to a `DefaultRisk`.
        needs: The inputs that it needs besides a balance sheet.
        version: Raised whenever the same inputs would give other figures, so that stored ones are recomputed.
    """

    estimate: Callable[[BankInputs, CreditOptions], DefaultRisk]
    needs: tuple[Input, ...]
    version: int = 1


METHODS = {
    "merton": Method(merton, (Input.EQUITY, Input.RATE)),
    "merton_zero_rate": Method(merton_zero_rate, (Input.EQUITY,)),
    "kmv": Method(kmv, (Input.EQUITY, Input.RATE), version=2),
    "iterative": Method(iterative_method, (Input.EQUITY, Input.RATE, Input.RETURNS)),
    "mle": Method(mle_method, (Input.EQUITY, Input.RATE, Input.RETURNS)),
    "naive": Method(naive, (Input.EQUITY,)),
    "bystrom": Method(bystrom, (Input.EQUITY,)),
    "book": Method(book, (Input.RATE,)),
}
