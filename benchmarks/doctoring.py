"""Doctoring real returns, to see how many of the changes are questioned.

One return of each chosen bank is changed, after its second. A change is material if it moves equity, tier 1
capital, NPLs or a quarter's profit by 2% of assets, the tier 1 ratio by a quarter of itself, another item
by 20% of assets, or the assets by a third. A copied return always is.
"""

from collections.abc import Callable

import numpy as np
import pandas as pd

Row = dict[str, float]
# It is given the return, the one before, and a number from 0 to 1 for the size of the change.
Doctor = Callable[[Row, Row, float], Row]
NEAR_CAPITAL = (
    *("total_equity", "tier1_capital", "non_performing_loans", "loan_loss_allowance", "net_income"),
    "unrealised_losses",
)
NOT_MONEY = ("period_months", "shares_outstanding", "fixed_rate_duration")


def _times(item: str, low: float, high: float) -> Doctor:
    return lambda row, _, size: {item: row[item] * (low + size * (high - low))}


def _more_capital(row: Row, _: Row, size: float) -> Row:
    """Liabilities are passed off as equity."""
    gain = (0.01 + 0.05 * size) * row["total_assets"]
    moved = {"total_equity": 1, "tier1_capital": 1, "cet1_capital": 1, "total_liabilities": -1}
    return {item: row[item] + sign * gain for item, sign in moved.items() if item in row}


def _digit_slip(item: str) -> Doctor:
    return lambda row, _, size: {item: row[item] * (10 if size < 0.5 else 0.1)}


DOCTORS: dict[str, Doctor] = {
    "risk-weighted assets cut": _times("risk_weighted_assets", 0.4, 0.8),
    "NPLs cut": _times("non_performing_loans", 0.1, 0.5),
    "NPLs left at zero": _times("non_performing_loans", 0, 0),
    "loans left at zero": _times("gross_loans", 0, 0),
    "tier 1 raised": _times("tier1_capital", 1.2, 2),
    "equity raised": _more_capital,
    "profit raised": lambda row, _, size: {
        "net_income": row["net_income"] + (0.01 + 0.04 * size) * row["total_assets"]
    },
    "cash raised": lambda row, _, size: {"cash": row["cash"] + (0.1 + 0.3 * size) * row["total_assets"]},
    "deposits cut": _times("deposits", 0.3, 0.8),
    "a digit slipped in loans": _digit_slip("gross_loans"),
    "a digit slipped in the allowance": _digit_slip("loan_loss_allowance"),
    "every figure inflated": lambda row, _, size: {item: value * (1.3 + size) for item, value in row.items()},
    "the last return sent again": lambda _, before, __: before,
}


def is_material(way: str, true: Row, filed: Row) -> bool:
    moves = {item: abs(filed[item] - true[item]) / true["total_assets"] for item in true}
    capital_ratios = [
        row.get("tier1_capital", np.nan) / (row.get("risk_weighted_assets") or np.nan)
        for row in (true, filed)
    ]
    return (
        way == "the last return sent again"
        or abs(capital_ratios[1] - capital_ratios[0]) > 0.25 * abs(capital_ratios[0])
        or moves["total_assets"] > 1 / 3
        or (
            not moves["total_assets"]
            and any(move > (0.02 if item in NEAR_CAPITAL else 0.2) for item, move in moves.items())
        )
    )


def doctored(returns: pd.DataFrame, share_of_banks: float, seed: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The returns, and a row for each that was changed: `way`, and whether that `is_material`."""
    rng = np.random.default_rng(seed)
    returns = returns.sort_values(["bank_id", "period_end"], ignore_index=True)
    items = [name for name in returns.select_dtypes("number") if name not in NOT_MONEY]
    returns[items] = returns[items].astype(float)
    figures, changes = returns[items].to_numpy(copy=True), []
    for positions in returns.groupby("bank_id").indices.values():
        if len(positions) < 3 or rng.random() > share_of_banks:
            continue
        at, way = int(rng.choice(positions[2:])), str(rng.choice(list(DOCTORS)))
        true, before = (
            {item: value for item, value in zip(items, figures[row], strict=True) if not np.isnan(value)}
            for row in (at, at - 1)
        )
        try:
            filed = true | DOCTORS[way](true, before, rng.random())
        except KeyError:
            continue  # The return lacks the item.
        figures[at] = [filed.get(item, np.nan) for item in items]
        changes.append((*returns.loc[at, ["bank_id", "period_end"]], way, is_material(way, true, filed)))
    returns[items] = figures
    return returns, pd.DataFrame(changes, columns=["bank_id", "period_end", "way", "is_material"])
