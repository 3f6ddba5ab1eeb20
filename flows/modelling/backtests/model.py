"""Testing each bank's record, and laying out the results as rows."""

from collections.abc import Sequence
from dataclasses import fields
from typing import TypeVar

import numpy as np
import pyarrow as pa

from flows.common.sql import Query
from flows.modelling.backtests.inputs import DAYS_READ_AGAIN, BacktestJob, BankRecord, bank_records, read_jobs
from flows.modelling.columns import (
    PERIOD_KEY,
    days,
    enum_labels,
    flag_labels,
    labels,
    only_where,
    to_table,
)
from flows.modelling.model import Model, Results, Units, signature
from flows.settings import Settings
from riskmodels.arrays import Booleans, Floats, Integers
from riskmodels.market.backtest import Backtest, backtest_tally
from riskmodels.market.capital import BACKTEST_DAYS, CapitalCharge, capital_charge
from riskmodels.market.coverage import Verdict, Zone
from riskmodels.market.recommend import EXPLANATIONS, Reason, recommend_method
from riskmodels.market.tally import Tally, tally_spans
from riskmodels.status import Status

VERSION = 2
SPANS = ("period", "trailing_250", "to_date")
TO_DATE = SPANS.index("to_date")
Result = TypeVar("Result", Tally, Backtest, CapitalCharge)


def units(settings: Settings) -> Query:
    market = settings.market_risk
    used = (market.methods, market.levels, market.window, settings.backtests.model_dump())
    return Query.from_file("modelling/backtests/units", signature=signature(VERSION, *used))


def compute(job: BacktestJob) -> Results:
    banks = [_bank_results(record, job.settings) for record in bank_records(job)]
    return {table: pa.concat_tables(bank[table] for bank in banks).combine_chunks() for table in MODEL.tables}


def _bank_results(bank: BankRecord, settings: Settings) -> Results:
    market, periods = settings.market_risk, bank.periods
    stops = np.searchsorted(bank.dates, days(periods["price_date"]), side="right")
    tallies = [_tallies(bank, level_no, stops, settings) for level_no in range(len(market.levels))]
    test = _joined(
        [backtest_tally(tally, level) for tally, level in zip(tallies, market.levels, strict=True)]
    )
    choice = _recommendation_columns(test, np.isfinite(bank.var[..., stops]), settings)
    series: dict[str, Sequence[object]] = {"confidence": market.levels, "method": market.methods}

    # The periods that end on one day have the same totals, so the first of them stands for all.
    ends = days(periods["period_end"])
    ends_year = (ends.astype("datetime64[M]").astype(int) % 12 == 11) & np.append(True, ends[1:] != ends[:-1])
    n_series = len(market.levels) * len(market.methods)
    is_kept = np.tile(np.outer(np.arange(len(SPANS)) == TO_DATE, ends_year).ravel(), n_series)
    totals = _keys(periods.filter(ends_year), **series) | _tally_columns(_joined(tallies), is_kept)
    totals["day_no"] = np.tile(bank.n_days_before + stops[ends_year], n_series)
    return {
        "var_backtests": to_table(_keys(periods, **series, span=SPANS) | _backtest_columns(test)),
        "capital_charges": to_table(
            _keys(periods, **series) | _charge_columns(_charges(bank, stops, settings))
        ),
        "var_recommendations": to_table(_keys(periods, confidence=market.levels) | choice),
        "var_tallies": to_table(totals).drop_columns("frequency"),
    }


def _tallies(bank: BankRecord, level_no: int, stops: Integers, settings: Settings) -> Tally:
    """One level's totals, by method, span and period."""
    market, is_carried = settings.market_risk, bank.carried is not None
    period_starts = np.searchsorted(bank.dates, days(bank.periods["period_start"]))
    # No span reaches into the warm-up, whose days are not missed forecasts, or into the days carried.
    first_day = DAYS_READ_AGAIN if is_carried else market.window + 1
    starts = np.clip(np.concatenate([period_starts, stops - BACKTEST_DAYS, 0 * stops]), first_day, None)
    all_stops = np.tile(stops, len(SPANS))
    continues = is_carried & np.repeat(np.arange(len(SPANS)) == TO_DATE, len(stops))
    spans = np.minimum(starts, all_stops), all_stops, continues
    tally = _joined(
        [
            tally_spans(bank.realised, var, es, market.levels[level_no], *spans)
            for var, es in zip(bank.var[level_no], bank.es[level_no], strict=True)
        ]
    )
    if bank.carried is None:
        return tally
    before = {
        name: np.concatenate([np.multiply.outer(continues, totals) for totals in values[level_no]])
        for name, values in vars(bank.carried).items()
    }
    return Tally(**before).followed_by(tally)


def _charges(bank: BankRecord, stops: Integers, settings: Settings) -> CapitalCharge:
    rules, var = settings.backtests, bank.var.copy()
    if bank.carried is not None:
        # No charge reads position 0, but a VaR there tells it that the warm-up is over.
        var[..., 0] = np.where(bank.carried.n_days > 0, 0, np.nan)
    return _joined(
        [
            capital_charge(
                bank.realised, series, level, stops, rules.capital_minimum, rules.capital_average_days
            )
            for level, by_method in zip(settings.market_risk.levels, var, strict=True)
            for series in by_method
        ]
    )


def _joined(results: list[Result]) -> Result:
    names = [field.name for field in fields(results[0])]
    return type(results[0])(*(np.concatenate([getattr(one, name) for one in results]) for name in names))


def _keys(periods: pa.Table, **outer: Sequence[object]) -> dict[str, object]:
    """Every combination of some values with the periods, which vary fastest."""
    *positions, period = np.indices([*map(len, outer.values()), periods.num_rows]).reshape(len(outer) + 1, -1)
    keys = {name: pa.array(outer[name]).take(at) for name, at in zip(outer, positions, strict=True)}
    return keys | {name: periods[name].take(period) for name in PERIOD_KEY}


def _tally_columns(tally: Tally, rows: Booleans) -> dict[str, object]:
    products = tally.lag_products[rows]
    lists = pa.FixedSizeListArray.from_arrays(products.ravel(), products.shape[1])
    return {name: values[rows] for name, values in vars(tally).items()} | {"lag_products": lists}


def _backtest_columns(test: Backtest) -> dict[str, object]:
    return {field.name: getattr(test, field.name) for field in fields(test)} | {
        "verdict": enum_labels(test.verdict, Verdict),
        "zone": enum_labels(test.zone, Zone),
        "status": enum_labels(test.status, Status),
    }


def _charge_columns(charge: CapitalCharge) -> dict[str, object]:
    return {
        "n_exceptions": charge.n_exceptions,
        "multiplier": charge.multiplier,
        "charge": charge.charge,
        "exceeds_minimum": only_where(charge.status == Status.OK, pa.array(charge.exceeds_minimum)),
        "status": enum_labels(charge.status, Status),
        "flags": flag_labels(charge.flags),
    }


def _recommendation_columns(test: Backtest, has_forecast: Booleans, settings: Settings) -> dict[str, object]:
    """`has_forecast` is by level, method and period."""
    n_levels, n_methods, n_periods = has_forecast.shape
    span = SPANS.index(settings.backtests.recommendation_span)

    def by_method(name: str) -> Floats:
        figures: Floats = getattr(test, name).reshape(n_levels, n_methods, len(SPANS), n_periods)[:, :, span]
        return figures.swapaxes(1, 2).reshape(-1, n_methods)

    choice = recommend_method(
        by_method("n_days"),
        by_method("kupiec_p"),
        by_method("cc_p"),
        by_method("quantile_loss"),
        has_forecast.swapaxes(1, 2).reshape(-1, n_methods),
        settings.backtests.test_size,
        settings.backtests.recommendation_min_days,
    )
    methods = settings.market_risk.methods
    without_choice = {Reason.INSUFFICIENT_HISTORY: "insufficient_history", Reason.NO_FORECAST: "no_forecast"}
    return {
        "recommended_method": labels(
            choice.method, lambda position: methods[position] if position >= 0 else None
        ),
        "reason": labels(choice.reason, lambda code: EXPLANATIONS[Reason(code)]),
        "status": labels(choice.reason, lambda code: without_choice.get(Reason(code), "ok")),
    }


MODEL: Model[BacktestJob] = Model(
    "var_backtests",
    ("var_backtests", "capital_charges", "var_recommendations", "var_tallies"),
    ("backtests",),
    read_jobs,
    compute,
    Units(units, months_in_chunk=2500, part_column=None, reads_history=True),
)
