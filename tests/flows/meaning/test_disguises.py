"""A clean simulated bank in many disguises: each headline figure is the clean one, or is withheld or flagged.

One workspace holds every variant, each as the only bank of its own country.
"""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from flows.sample import Scenario, simulate
from tests.flows.meaning.disguises import DISGUISES, Files
from tests.workspaces import Folder

SETTINGS = """
periods.frequencies = ["quarter"]
default_risk.methods = ["merton", "book"]
market_risk = { methods = ["ewma"], levels = [0.99] }
"""
CURRENCY = "GBP"
# Each column of flags, with the figures that it speaks for.
FIGURES = {
    "flags": ["dd", "pd"],
    "spread_flags": ["spread_bp"],
    "var_flags": ["var_99", "es_99"],
    "ratios_flags": ["z_score", "npl_ratio", "roa"],
    "capital_flags": ["capital_ratio"],
    "failure_flags": ["failure_probability"],
}
# A right figure has these too, so they warn of nothing.
HARMLESS = {"inferred_span", "incomplete_year"}
SINGLES = [(name,) for name in DISGUISES]
# No check can see these. In the first, the two slips nearly cancel. In the others, no statement is left by
# which to tell that the prices are in pence, and so that the dividends are in another unit.
UNDETECTABLE = {
    ("pence_unstated", "shares_in_thousands"),
    ("pence_unstated", "liabilities_include_unstated_equity"),
    ("pence_unstated", "statements_in_euros_with_no_rate"),
}
PAIRS = [
    (one, other)
    for one, other in combinations(DISGUISES, 2)
    if not DISGUISES[one].changes & DISGUISES[other].changes and (one, other) not in UNDETECTABLE
]


def disguised(clean, names, seed):
    files = Files(
        prices=clean["prices"][["date", "close"]].copy(),
        statements=clean["statements"].reset_index(drop=True),
        actions=clean["actions"].copy(),
        macro=clean["macro"].query("series == 'market_index' and country == @clean['banks'].country[0]"),
        currency=CURRENCY,
        rng=np.random.default_rng(seed),
    )
    for name in names:
        DISGUISES[name].apply(files)
    return files


def headlines(root, variants, seed):
    """bank_period for each variant, by period. The clean bank is the variant ()."""
    clean, tables = simulate(Scenario(n_banks=1, years=5, seed=seed, eventful=False)).feeds, {}
    ids = {names: f"V{number}" for number, names in enumerate([(), *variants])}
    for names, bank_id in ids.items():
        files = disguised(clean, names, seed)
        prices = files.prices.assign(is_later=files.prices.get("is_later", False))
        own = {
            "prices/1": prices[~prices.is_later].drop(columns="is_later"),
            "prices/2": prices[prices.is_later].drop(columns="is_later"),
            "statements/1": files.statements,
            "actions/1": files.actions.dropna(subset=["split_ratio", "dividend"], how="all"),
            "banks/1": pd.DataFrame({"country": [bank_id], "currency": CURRENCY}),
            **{f"{feed}/2": rows for feed, rows in files.later.items()},
        }
        for file, rows in own.items():
            tables.setdefault(file, []).append(rows.assign(bank_id=bank_id))
        tables.setdefault("macro/1", []).append(files.macro.assign(country=bank_id))
    folder = Folder(root).configure(SETTINGS)
    for file, parts in tables.items():
        folder.write(f"{file}.csv", pd.concat(parts))
    folder.write("rates/1.csv", clean["rates"].drop_duplicates("date").assign(currency=CURRENCY))
    folder.unchecked().only("bank_period", models=["default_risk", "var_forecasts", "credit_spreads"]).run()
    rows = (
        folder.frame("from bank_period where period_end >= '2021-06-30'").set_index("period_end").sort_index()
    )
    return {names: rows[rows.bank_id == bank_id] for names, bank_id in ids.items()}


def faults(rows, clean, names):
    """What is wrong with a variant's figures, in words."""
    outcomes = {DISGUISES[name].outcome for name in names}
    rows = rows.reindex(clean.index)
    for flags, figures in FIGURES.items():
        is_warned = np.array(
            [
                bool(set(own.split(",")) - set(usual.split(",")) - HARMLESS - {""})
                for own, usual in zip(rows[flags].fillna(""), clean[flags].fillna(""), strict=True)
            ]
        )
        if flags in ("failure_flags", "spread_flags"):
            # A probability from fewer inputs says so, and the spread follows from it.
            is_warned |= (rows.failure_basis != clean.failure_basis).to_numpy()
        for figure in figures:
            # Closes have four decimals, and pd magnifies their rounding.
            is_right = np.isclose(rows[figure], clean[figure], rtol=1e-3, atol=0, equal_nan=True)
            is_allowed = is_right if outcomes == {"right"} else is_right | rows[figure].isna() | is_warned
            if not is_allowed.all():
                day = clean.index[~is_allowed][0]
                yield f"{names}: {figure} on {day:%F} is {rows[figure][day]}, not {clean[figure][day]}"
    vol, clean_vol = rows.equity_vol.iloc[-1], clean.equity_vol.iloc[-1]
    # Three standard errors of a volatility from 60 returns.
    if "any" not in outcomes and not abs(np.log(vol / clean_vol)) < 3 / np.sqrt(2 * 60):
        yield f"{names}: equity_vol is {vol}, not {clean_vol}"


def assert_no_silent_error(root, variants, seed):
    found = headlines(root, variants, seed)
    clean = found.pop(())
    last = clean.iloc[-1]
    assert last[[figure for figures in FIGURES.values() for figure in figures]].notna().all()
    assert clean["flags"].isna().all()
    assert [fault for names, rows in found.items() for fault in faults(rows, clean, names)] == []


@pytest.mark.slow
def test_each_disguise_and_some_pairs(tmp_path):
    some = np.random.default_rng(0).choice(len(PAIRS), 10, replace=False)
    assert_no_silent_error(tmp_path, SINGLES + [PAIRS[n] for n in some], seed=1)


@pytest.mark.slow
def test_every_pair_of_disguises(tmp_path):
    assert_no_silent_error(tmp_path, SINGLES + PAIRS, seed=2)
