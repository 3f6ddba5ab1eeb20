"""What the studies share: reading their panel, and turning results and refusals into rows."""

import math
from collections.abc import Iterable, Mapping

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from flows.common.declarations import Declarations
from flows.common.sql import Parts, Query
from flows.modelling.model import Results
from riskmodels.panel.results import Dropped, HypothesisTest, Refusal

Row = dict[str, object]
Texts = NDArray[np.str_]
# These follow the headline method, which may differ between banks.
HEADLINE_FIGURES = ("dd", "pd", "pd_logit", "asset_vol")


def panel_query(name: str, columns: Iterable[str], declarations: Declarations, **parameters: object) -> Query:
    """A study's query for some columns of the bank-periods of `$frequency`."""
    panel = Query.from_file("modelling/studies/panel", declarations.parts).text
    parts: Parts = {"study_panel": panel, "columns": list(dict.fromkeys(columns))}
    return Query.from_file(f"modelling/studies/{name}", parts, **parameters)


def texts(column: pa.ChunkedArray) -> Texts:
    """With '' for null."""
    encoded = column.cast(pa.string()).fill_null("").combine_chunks().dictionary_encode()
    found: Texts = np.array(encoded.dictionary.to_pylist(), dtype=str)[encoded.indices.to_numpy()]
    return found


def outcome(obstacle: Refusal | Dropped | None) -> Row:
    if obstacle is None:
        return {"status": "ok", "reason": None}
    return {"status": obstacle.reason.value, "reason": obstacle.detail}


def hypothesis_figures(test: HypothesisTest) -> Row:
    return {
        "test": test.name,
        "statistic": test.statistic,
        "df": test.df,
        "df_denominator": test.df_denominator,
        "p_value": test.p_value,
        **outcome(test.refusal),
    }


def caveats(*notes: str | None) -> str | None:
    return "; ".join(dict.fromkeys(note for note in notes if note)) or None


def mixed_methods(methods: Texts) -> str | None:
    names = sorted(set(np.unique(methods).tolist()) - {""})
    return f"the headline method differs between rows: {', '.join(names)}" if len(names) > 1 else None


def as_results(tables: Mapping[str, Iterable[Row]]) -> Results:
    """A column that a row lacks is null in it, and so is NaN or infinity."""
    results = {}
    for table, found in tables.items():
        if rows := list(found):
            names = dict.fromkeys(name for row in rows for name in row)
            results[table] = pa.table({name: [_finite(row.get(name)) for row in rows] for name in names})
    return results


def _finite(value: object) -> object:
    return None if isinstance(value, float) and not math.isfinite(value) else value
