"""The default-risk methods by the names that the marts and the settings use."""

from collections.abc import Callable
from dataclasses import dataclass

from riskmodels.credit.book import book
from riskmodels.credit.bystrom import bystrom
from riskmodels.credit.interface import BankInputs, CreditOptions, DefaultRisk, Input
from riskmodels.credit.kmv import kmv
from riskmodels.credit.merton import merton, merton_zero_rate
from riskmodels.credit.naive import naive


@dataclass(frozen=True)
class Method:
    estimate: Callable[[BankInputs, CreditOptions], DefaultRisk]
    needs: tuple[Input, ...]


METHODS = {
    "merton": Method(merton, (Input.EQUITY, Input.RATE)),
    "merton_zero_rate": Method(merton_zero_rate, (Input.EQUITY,)),
    "kmv": Method(kmv, (Input.EQUITY, Input.RATE)),
    "naive": Method(naive, (Input.EQUITY,)),
    "bystrom": Method(bystrom, (Input.EQUITY,)),
    "book": Method(book, (Input.RATE,)),
}
