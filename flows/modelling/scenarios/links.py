"""Choosing each country's link from the economy to bad loans, and applying it to scenarios and the past."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa
import scipy

from flows.settings.scenarios import ProjectionSettings
from flows.warehouse.database import Database
from riskmodels.arrays import Floats
from riskmodels.scenarios import NplLink, default_link, fit_link

if TYPE_CHECKING:
    import pandas as pd

ASSUMED_GROWTH, FEWEST_GROWTH_QUARTERS = 0.03, 8
QUARTERS_BEFORE_TROUGH, REPLAYED_QUARTERS = 6, 12
_RESPONSES = ("persistence", "per_gdp_growth", "per_unemployment", "per_policy_rate")
_SHOCK = [
    ("quarter", pa.int32()),
    *((name, pa.float64()) for name in ("npl_shift", "rate_change", "depreciation")),
]
_REPLAYED = [
    ("quarter", pa.int32()),
    ("statement_date", pa.date32()),
    *((name, pa.float64()) for name in ("actual_npl_ratio", "replayed_npl_ratio")),
]
SCHEMA = pa.schema(
    [
        *((name, pa.string()) for name in ("country", "scenario", "link_source", "flags")),
        *((name, pa.float64()) for name in (*_RESPONSES, "usual_growth")),
        ("n_obs", pa.int32()),
        ("shocks", pa.list_(pa.struct(_SHOCK))),
        ("replay", pa.list_(pa.struct(_REPLAYED))),
    ]
)


@dataclass(frozen=True)
class _Past:
    """One country's. Quarters are numbered without gaps."""

    macro: "pd.DataFrame"
    """By quarter, with `unemployment_rise` over 12 months and `is_excluded`."""
    loans: "pd.DataFrame"
    """In order of bank and quarter."""
    settings: ProjectionSettings

    @property
    def growth(self) -> "pd.Series[float]":
        return self.macro["gdp_growth"][~self.macro["is_excluded"]].dropna()

    @property
    def usual_growth(self) -> float:
        if self.settings.usual_growth is not None:
            return self.settings.usual_growth
        return float(self.growth.mean()) if len(self.growth) >= FEWEST_GROWTH_QUARTERS else ASSUMED_GROWTH


def npl_links(database: Database, settings: ProjectionSettings) -> pa.Table:
    """The rows of `risk.npl_links`."""
    if not database.value("select count(*) from core.scenario_paths"):
        return SCHEMA.empty_table()
    number = "year(quarter_end) * 4 + quarter(quarter_end) - 1 as quarter_no"
    paths = database.frame("from core.scenario_paths order by all")
    macro = database.frame(f"select *, {number} from core.macro_quarters")
    loans = database.frame(f"select *, {number} from core.npl_history order by bank_id, quarter_end")
    rows = []
    for country, own_paths in paths.groupby("country"):
        past = _Past(
            _by_quarter(macro[macro["country"] == country], settings),
            loans[loans["country"] == country],
            settings,
        )
        rows += [
            {"country": country, "scenario": scenario, **_row(path, past)}
            for scenario, path in own_paths.groupby("scenario")
        ]
    return pa.Table.from_pylist(rows, SCHEMA)


def _by_quarter(rows: "pd.DataFrame", settings: ProjectionSettings) -> "pd.DataFrame":
    numbers = rows["quarter_no"].tolist()
    macro = rows.set_index("quarter_no").reindex(range(min(numbers, default=1), max(numbers, default=0) + 1))
    return macro.assign(
        unemployment_rise=macro["unemployment"].diff(4),
        is_excluded=np.isin(macro.index.to_numpy() // 4, settings.excluded_years),
    )


def _row(path: "pd.DataFrame", past: _Past) -> dict[str, Any]:
    has_growth, has_unemployment = (bool(path[name].notna().any()) for name in ("gdp_growth", "unemployment"))
    link, source, n_obs = _choose(past, has_growth, has_unemployment)
    unemployment, knows_unemployment = _after_past(path["unemployment"], past.macro["unemployment"], 4)
    rates, knows_rate = _after_past(path["policy_rate"], past.macro["policy_rate"], 1)
    rate_change = np.nan_to_num(rates[1:] - rates[0])
    shifts = link.shifts(
        path["gdp_growth"] - past.usual_growth, unemployment[4:] - unemployment[:-4], rate_change
    )
    flags = {
        "default_npl_link": source == "default",
        "no_gdp_path": source != "settings" and not has_growth,
        "no_starting_macro": not (knows_unemployment and knows_rate),
    }
    return {
        "link_source": source,
        **dict(zip(_RESPONSES, vars(link).values(), strict=True)),
        "usual_growth": past.usual_growth,
        "n_obs": n_obs,
        "flags": ",".join(name for name, is_set in flags.items() if is_set) or None,
        "shocks": list(
            zip(path["quarter"], shifts, rate_change, path["depreciation"].fillna(0), strict=True)
        ),
        "replay": _replay(link, past),
    }


def _choose(past: _Past, has_growth: bool, has_unemployment: bool) -> tuple[NplLink, str, int]:
    """Growth and unemployment move together, so a link that had both would miss half of a shock to one."""
    if own := past.settings.npl_link:
        return NplLink(**own.model_dump()), "settings", 0
    macro = past.macro[~past.macro["is_excluded"]].reindex(past.loans["quarter_no"])
    rise = macro["unemployment_rise"].to_numpy(float)
    for unemployment_rise in ([rise] if has_unemployment else []) + [None] if has_growth else []:
        if fitted := fit_link(
            past.loans["bank_id"].factorize()[0].astype(np.int64),
            past.loans["quarter_no"].to_numpy(np.int64),
            (past.loans["non_performing_loans"] / past.loans["gross_loans"]).to_numpy(float),
            macro["gdp_growth"].to_numpy(float),
            unemployment_rise,
        ):
            return fitted[0], "fitted", fitted[1]
    return default_link(has_unemployment=has_unemployment), "default", 0


def _after_past(path: "pd.Series[float]", history: "pd.Series[float]", n_before: int) -> tuple[Floats, bool]:
    """A series' last quarters and then its path, and whether a path has a past to start from."""
    known = history[history.bfill().notna()].ffill().dropna().to_numpy(float)[-n_before:]
    given = path.dropna().to_numpy(float)
    if not len(given):
        return np.full(n_before + len(path), np.nan), True
    before = np.pad(known, (n_before - len(known), 0), "edge") if len(known) else np.full(n_before, given[0])
    return np.concatenate([before, path.fillna(before[-1])]), bool(len(known))


def _replay(link: NplLink, past: _Past) -> list[tuple[Any, ...]]:
    """The country's worst downturn among the years for which it has loans."""
    growth = past.growth[past.growth.index.isin(past.loans["quarter_no"] + QUARTERS_BEFORE_TROUGH)]
    if growth.empty:
        return []
    start = int(growth.index.to_numpy()[growth.argmin()]) - QUARTERS_BEFORE_TROUGH
    macro = past.macro.reindex(range(start, start + REPLAYED_QUARTERS + 1))
    rate_rise = macro["policy_rate"] - macro["policy_rate"].iloc[0]
    shocks = (macro["gdp_growth"] - past.usual_growth, macro["unemployment_rise"], rate_rise)
    shifts = np.append(0, link.shifts(*(shock.to_numpy(float)[1:] for shock in shocks)))
    first = past.loans[past.loans["quarter_no"] == start].set_index("bank_id")
    starting = (first["non_performing_loans"] / first["gross_loans"]).clip(0.001, 0.999)
    later = past.loans[past.loans["bank_id"].isin(first.index) & past.loans["quarter_no"].isin(macro.index)]
    replay = []
    for quarter_no, rows in later.groupby("quarter_no"):
        quarter = int(str(quarter_no)) - start
        replayed = scipy.special.expit(
            scipy.special.logit(starting[rows["bank_id"]].to_numpy()) + shifts[quarter]
        )
        actual = rows["non_performing_loans"].sum() / rows["gross_loans"].sum()
        replay.append(
            (
                quarter,
                rows["quarter_end"].iloc[0].date(),
                actual,
                np.average(replayed, weights=rows["gross_loans"]),
            )
        )
    return replay
