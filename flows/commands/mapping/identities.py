"""Testing a draft on the statements that it gives."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from flows.commands.check_banks import best_addition
from flows.common.feeds import BALANCE_SHEET_TOTALS
from flows.ingest.reading.values.numbers import Floats

# Each part, and the total that it cannot exceed.
_PARTS = (
    *(
        (part, "total_assets")
        for part in ("total_equity", "cash", "investments", "fixed_assets", "government_securities")
    ),
    *((part, "total_liabilities") for part in ("deposits", "borrowings", "investment_accounts")),
    ("non_performing_loans", "gross_loans"),
    ("loan_loss_allowance", "gross_loans"),
    ("time_deposits", "deposits"),
    ("uninsured_deposits", "deposits"),
    ("cet1_capital", "tier1_capital"),
)
_ADDITIONS = (
    "a recent statement with total assets and equity",
    "gross and non-performing loans",
    "net income",
)


@dataclass(frozen=True)
class Check:
    name: str
    outcome: str
    is_failed: bool = False


def checks_of(rows: pa.Table, tolerance: float) -> list[Check]:
    def item(name: str) -> Floats:
        return (
            np.asarray(rows[name].to_numpy(), float)
            if name in rows.column_names
            else np.full(len(rows), np.nan)
        )

    def check(name: str, left: Floats, right: Floats, *, are_equal: bool = False) -> list[Check]:
        is_tested = ~np.isnan(left + right)
        gap = np.abs(left - right) if are_equal else left - right
        failures = np.flatnonzero(gap > tolerance * np.abs(right))
        if not len(failures):
            return (
                [Check(name, f"It holds in all {is_tested.sum():,} statements.")] if is_tested.any() else []
            )
        at = int(failures[0])
        example = (
            f"{rows['bank_id'][at]} on {rows['period_end'][at]}: {left[at]:,.0f} against {right[at]:,.0f}"
        )
        return [
            Check(
                name,
                f"It fails in {len(failures):,} of {is_tested.sum():,} statements, such as {example}.",
                True,
            )
        ]

    assets, liabilities, equity = map(item, BALANCE_SHEET_TOTALS)
    checks = check(
        "total_assets = total_liabilities + total_equity", assets, liabilities + equity, are_equal=True
    ) or [Check("total_assets = total_liabilities + total_equity", "It cannot be tested without all three.")]
    for part, total in _PARTS:
        checks += check(f"{part} is at most {total}", item(part), item(total))
    net_loans = item("gross_loans") - np.nan_to_num(item("loan_loss_allowance"))
    listed = net_loans + np.nan_to_num(item("cash")) + np.nan_to_num(item("investments"))
    checks += check("Net loans, cash and investments are at most total_assets", listed, assets)

    has = {name for name in rows.column_names if rows[name].null_count < len(rows)}
    inputs = {"totals"} if len(has & set(BALANCE_SHEET_TOTALS)) > 1 else set()
    inputs |= {"income"} if "net_income" in has else set()
    inputs |= {"exposures"} if "gross_loans" in has else set()
    inputs |= {"bad_loans"} if {"gross_loans", "non_performing_loans"} <= has else set()
    addition, gain = best_addition(inputs, _ADDITIONS)
    if addition:
        wanted = addition.removeprefix("a recent statement with ")
        if "gross_loans" in has:
            wanted = wanted.removeprefix("gross and ")
        checks.append(
            Check("The missing item that would give most", f"With {wanted}, a bank gets: {', '.join(gain)}.")
        )
    return checks
