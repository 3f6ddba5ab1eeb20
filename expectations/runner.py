"""Running a feed's suite with Great Expectations, on a DataFrame: its SQL route does not work on DuckDB."""

from dataclasses import dataclass
from functools import cache

import great_expectations as gx
import numpy as np
import pandas as pd
from great_expectations.core.batch_definition import BatchDefinition
from great_expectations.data_context.types.base import (
    DataContextConfig,
    InMemoryStoreBackendDefaults,
    ProgressBarsConfig,
)

from expectations.context import FeedContext
from expectations.rules import Rule
from expectations.suites import suite_rules


@dataclass(frozen=True)
class Verdict:
    rejections: pd.DataFrame
    """`load_id`, `row_no`, `check_name`, `column_name`, `reason` and `remedy` of each bad row."""
    counts: pd.DataFrame
    """`load_id`, `check_name`, `n_checked` and `n_failed`. A row counts under the first rule it fails."""


def check_rows(feed: str, rows: pd.DataFrame, context: FeedContext) -> Verdict:
    """Judge raw rows: the feed's columns, `load_id`, `row_no`, the defect columns and `n_required`."""
    rules = suite_rules(feed, context)
    rows = rows.reset_index(drop=True)
    failing = _failing_rows(feed, rows, rules)
    first_failure = np.full(len(rows), -1)
    for position, rule in reversed(list(enumerate(rules))):
        first_failure[failing[rule.name]] = position

    is_bad = first_failure >= 0
    explanations = pd.DataFrame(
        [(rule.name, rule.column, rule.reason, rule.remedy) for rule in rules],
        columns=["check_name", "column_name", "reason", "remedy"],
    )
    rejections = explanations.iloc[first_failure[is_bad]].set_axis(rows.index[is_bad])
    rejections["column_name"] = rejections["column_name"].fillna(rows["defect_column"][is_bad])
    rejections[["load_id", "row_no"]] = rows.loc[is_bad, ["load_id", "row_no"]]

    n_checked = rows.groupby("load_id").size().reset_index(name="n_checked")
    n_failed = rejections.groupby(["load_id", "check_name"]).size().reset_index(name="n_failed")
    counts = n_checked.merge(explanations[["check_name"]], how="cross").merge(n_failed, how="left")
    return Verdict(rejections, counts.fillna({"n_failed": 0}))


def _failing_rows(feed: str, rows: pd.DataFrame, rules: list[Rule]) -> dict[str, list[int]]:
    measured = rows.assign(**{rule.name: rule.measure for rule in rules if rule.measure})
    batch = _batch_definition().get_batch(batch_parameters={"dataframe": measured})
    suite = gx.ExpectationSuite(
        name=feed,
        expectations=[rule.expectation.copy(update={"meta": {"rule": rule.name}}) for rule in rules],
    )
    failing = {}
    # Only COMPLETE lists every bad row.
    for result in batch.validate(suite, result_format="COMPLETE").results:
        assert result.expectation_config is not None
        name = result.expectation_config.meta["rule"]
        # An expectation that crashed also lists no rows, and must not pass for a clean one.
        if not result.success and not result.result.get("unexpected_index_list"):
            raise RuntimeError(f"the {feed} check {name} could not run: {result.exception_info}")
        failing[name] = result.result.get("unexpected_index_list") or []
    return failing


@cache
def _batch_definition() -> "BatchDefinition[None]":
    config = DataContextConfig(
        store_backend_defaults=InMemoryStoreBackendDefaults(init_temp_docs_sites=False),
        progress_bars=ProgressBarsConfig(globally=False),
    )
    context = gx.get_context(project_config=config, mode="ephemeral")
    asset = context.data_sources.add_pandas("feeds").add_dataframe_asset("rows")
    return asset.add_batch_definition_whole_dataframe("batch")
