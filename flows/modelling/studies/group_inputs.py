"""Reading the sample on which groups are compared: each bank-period's groups, era and measures."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from datetime import date
from functools import cached_property, reduce

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from flows.common.sql import Query
from flows.modelling.columns import days, floats
from flows.modelling.studies.rows import Texts, panel_query, texts
from flows.settings import Settings
from flows.settings.measures import PANEL_MEASURES, Measure
from flows.settings.studies import CROSSED, OWN_LABELS, WHOLE_SAMPLE, GroupSettings
from flows.warehouse.database import Database
from riskmodels.arrays import Booleans, Floats, Integers
from riskmodels.panel.columns import codes

_MEASURE_COLUMNS = pa.schema(
    {"measure_no": pa.int64(), "figure": pa.string(), "method": pa.string(), "confidence": pa.float64()}
)


@dataclass(frozen=True)
class Span:
    """Some of the sample's rows: `all` of them, an `era` or a `period`."""

    kind: str
    label: str
    rows: Integers


@dataclass(frozen=True)
class GroupJob:
    """Arrays with one entry a bank-period, in order of bank and period. '' is no group, or no era."""

    frequency: str
    min_banks: int
    is_z_score_whole_sample: bool
    era_names: list[str]
    banks: Texts
    period_ends: NDArray[np.datetime64]
    eras: Texts
    market_methods: Texts
    groupings: dict[str, Texts]
    measures: dict[str, Floats]
    flagged: dict[str, Booleans]
    """For each measure, whether its figure carries a flag."""

    @cached_property
    def bank_codes(self) -> Integers:
        return codes(self.banks)

    def samples(self) -> Iterator[tuple[str, Booleans]]:
        yield WHOLE_SAMPLE, np.ones(self.banks.size, dtype=np.bool_)
        for name in self.era_names:
            yield name, self.eras == name

    def sample_spans(self) -> list[Span]:
        return [
            Span("all" if name == WHOLE_SAMPLE else "era", name, np.flatnonzero(rows))
            for name, rows in self.samples()
        ]

    def period_spans(self) -> list[Span]:
        by_period = np.argsort(self.period_ends, kind="stable")
        ends, firsts = np.unique(self.period_ends[by_period], return_index=True)
        return [
            Span("period", _label(end, self.frequency), rows)
            for end, rows in zip(ends.tolist(), np.split(by_period, firsts)[1:], strict=True)
        ]


def _label(period_end: date, frequency: str) -> str:
    """As in dim_period."""
    part = {"year": "", "quarter": f"-Q{period_end.month // 3}", "month": f"-{period_end.month:02}"}
    return f"{period_end.year}{part[frequency]}"


def read_jobs(database: Database, settings: Settings) -> Iterator[GroupJob]:
    study = settings.groups
    frequency = study.frequency_among(settings.periods.frequencies)
    labels = [label for grouping in study.groupings for label in grouping.split(CROSSED)]
    in_panel = {name: PANEL_MEASURES[name] for name in study.measures if name in PANEL_MEASURES}
    columns = (*labels, *in_panel, *in_panel.values())
    panel = database.table(panel_query("group_inputs", columns, database.declarations, frequency=frequency))
    figures = {
        name: (floats(panel[name]), np.array(panel[flag], np.bool_)) for name, flag in in_panel.items()
    }
    figures |= _further_figures(database, settings, panel, frequency)
    period_ends = days(panel["period_end"])
    eras = np.full(panel.num_rows, "")
    for name, era in study.eras.items():
        within = (period_ends >= np.datetime64(era.start)) & (period_ends <= np.datetime64(era.end))
        eras = np.where(within, name, eras)
    yield GroupJob(
        frequency=frequency,
        min_banks=study.min_banks,
        is_z_score_whole_sample=settings.ratios.z_score_whole_sample,
        era_names=list(study.eras),
        banks=texts(panel["bank_id"]),
        period_ends=period_ends,
        eras=eras,
        market_methods=texts(panel["market_method"]),
        groupings=_groupings(panel, study),
        measures={name: figures[name][0] for name in study.measures},
        flagged={name: figures[name][1] for name in study.measures},
    )


def _groupings(panel: pa.Table, study: GroupSettings) -> dict[str, Texts]:
    def crossed(first: Texts, second: Texts) -> Texts:
        return np.where((first != "") & (second != ""), np.char.add(np.char.add(first, CROSSED), second), "")

    unused = [
        label
        for label in OWN_LABELS
        if "groupings" not in study.model_fields_set and panel[label].null_count == panel.num_rows
    ]
    return {
        grouping: reduce(crossed, (texts(panel[label]) for label in grouping.split(CROSSED)))
        for grouping in study.groupings
        if grouping not in unused
    }


def _further_figures(
    database: Database, settings: Settings, panel: pa.Table, frequency: str
) -> dict[str, tuple[Floats, Booleans]]:
    """The measures that are not columns of the panel, in its order, and whether each figure is flagged."""
    wanted = {name: Measure.named(name) for name in settings.groups.measures if name not in PANEL_MEASURES}
    described = [
        asdict(measure)
        | {"measure_no": number, "method": measure.method or settings.market_risk.headline_method}
        for number, measure in enumerate(wanted.values())
    ]
    query = Query.from_file(
        "modelling/studies/group_figures",
        frequency=frequency,
        measures=pa.Table.from_pylist(described, _MEASURE_COLUMNS),
        panel=panel.select(["bank_id", "period_end"]).append_column("row_no", [np.arange(panel.num_rows)]),
    )
    found = database.table(query)
    values = np.full((len(wanted), panel.num_rows), np.nan)
    flagged = np.zeros(values.shape, np.bool_)
    places = found["measure_no"].to_numpy(), found["row_no"].to_numpy()
    values[places], flagged[places] = floats(found["value"]), found["is_flagged"].to_numpy()
    return dict(zip(wanted, zip(values, flagged, strict=True), strict=True))
