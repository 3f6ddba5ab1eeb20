"""Each bank's summaries, and its groups, in the whole sample, each era and the last period."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from flows.modelling.columns import to_table
from flows.modelling.model import Results
from flows.modelling.studies.group_inputs import GroupJob, Span
from flows.settings.measures import Measure
from riskmodels.panel.banks import summarise_banks


def bank_results(job: GroupJob) -> Results:
    spans = [*job.sample_spans(), *job.period_spans()[-1:]]
    tables = {
        "bank_summaries": [table for span in spans for table in _summaries(job, span)],
        "bank_groups": [table for span in spans for table in _groups(job, span)],
    }
    return {name: pa.concat_tables(parts).combine_chunks() for name, parts in tables.items() if parts}


def _summaries(job: GroupJob, span: Span) -> Iterator[pa.Table]:
    for measure, values in job.measures.items():
        rows = span.rows[~np.isnan(values[span.rows])]
        if not rows.size:
            continue
        figures = dict(vars(summarise_banks(values[rows], job.bank_codes[rows])))
        safety = figures["mean"] * (1 if Measure.named(measure).lower_is_riskier else -1)
        own_rows = rows[figures.pop("row")]
        n_flagged = np.bincount(job.bank_codes[rows], job.flagged[measure][rows]).astype(np.int64)
        yield to_table(
            {
                "bank_id": job.banks[own_rows],
                "measure": measure,
                "frequency": job.frequency,
                "span": span.kind,
                "label": span.label,
                **figures,
                "n_flagged": n_flagged[job.bank_codes[own_rows]],
                "rank": 1 + np.searchsorted(np.sort(safety), safety),
            }
        )


def _groups(job: GroupJob, span: Span) -> Iterator[pa.Table]:
    """A bank can change size class, and counts in the last that it had."""
    for grouping, groups in job.groupings.items():
        rows = span.rows[groups[span.rows] != ""]
        last_rows = rows[np.diff(job.bank_codes[rows], append=-1) != 0]
        if last_rows.size:
            keys = {
                "bank_id": job.banks[last_rows],
                "grouping": grouping,
                "span": span.kind,
                "label": span.label,
            }
            yield to_table(keys | {"group_name": groups[last_rows]})
