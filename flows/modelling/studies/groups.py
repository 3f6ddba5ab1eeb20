"""Groups of banks and eras: their statistics, tests between them, and their order by different measures."""

from collections.abc import Iterator
from dataclasses import asdict
from itertools import product

import numpy as np

from flows.modelling.model import Model, Results
from flows.modelling.studies.banks import bank_results
from flows.modelling.studies.group_inputs import GroupJob, read_jobs
from flows.modelling.studies.rows import (
    HEADLINE_FIGURES,
    Row,
    as_results,
    caveats,
    hypothesis_figures,
    mixed_methods,
    outcome,
)
from flows.settings.measures import Measure
from flows.settings.studies import WHOLE_SAMPLE
from riskmodels.arrays import Booleans
from riskmodels.panel.groups import Grouping, GroupSummary, compare_groups, summarise_groups
from riskmodels.panel.rankings import compare_rankings
from riskmodels.panel.results import Reason, Refusal

ACCOUNTING = ("z_score", "npl_ratio")
# Stands in a key for the groups or the test that a refused comparison does not have.
NONE = "(none)"


def compute(job: GroupJob) -> Results:
    groupings = {name: Grouping.of(groups) for name, groups in job.groupings.items()}
    tables = {
        "group_stats": _statistics(job, groupings),
        "group_tests": _tests(job, groupings),
        "group_rankings": _rankings(job, groupings),
    }
    by_group = {name: [row | {"frequency": job.frequency} for row in rows] for name, rows in tables.items()}
    return {**as_results(by_group), **bank_results(job)}


def _statistics(job: GroupJob, groupings: dict[str, Grouping]) -> Iterator[Row]:
    groupings = {
        WHOLE_SAMPLE: Grouping((WHOLE_SAMPLE,), np.zeros(job.banks.size, dtype=np.int64)),
        **groupings,
    }
    for span, (measure, values) in product([*job.sample_spans(), *job.period_spans()], job.measures.items()):
        rows = span.rows[~np.isnan(values[span.rows])]
        if not rows.size:
            continue
        shared: Row = {
            "measure": measure,
            "span": span.kind,
            "label": span.label,
            "first_period_end": job.period_ends[rows].min().item(),
            "last_period_end": job.period_ends[rows].max().item(),
            "is_whole_sample": span.kind != "period"
            or (measure == "z_score" and job.is_z_score_whole_sample),
        }
        for grouping, groups in groupings.items():
            for summary in summarise_groups(values[rows], groups.take(rows), job.bank_codes[rows]):
                figures = asdict(summary)
                yield shared | {"grouping": grouping, "group_name": figures.pop("group")} | figures


def _tests(job: GroupJob, groupings: dict[str, Grouping]) -> Iterator[Row]:
    """Groups within each sample, and then eras among all banks and within each group."""
    divisions = [
        (grouping, sample, groups, rows)
        for (grouping, groups), (sample, rows) in product(groupings.items(), job.samples())
    ]
    if job.era_names:
        eras, has_era = Grouping.of(job.eras), job.eras != ""
        divisions.append(("era", WHOLE_SAMPLE, eras, has_era))
        divisions += [
            ("era", f"{grouping}={name}", eras, rows & has_era)
            for grouping, groups in groupings.items()
            for name, rows in groups.members().items()
        ]
    for (grouping, sample, groups, rows), measure in product(divisions, job.measures):
        for row in _comparisons(job, measure, groups, rows):
            yield {"grouping": grouping, "sample": sample, "measure": measure} | row


def _comparisons(job: GroupJob, measure: str, groups: Grouping, rows: Booleans) -> Iterator[Row]:
    values = job.measures[measure][rows]
    blank: Row = {"first_group": NONE, "second_group": NONE, "test": NONE}
    if np.isnan(values).all():
        detail = f"no complete {job.frequency} in the sample has {measure}"
        if Measure.named(measure).method or Measure.named(measure).confidence:
            detail += "; it needs its feeds, and its method and level in the settings"
        yield blank | outcome(Refusal(Reason.ABSENT, detail))
        return
    study = compare_groups(values, groups.take(rows), job.bank_codes[rows], min_banks=job.min_banks)
    if study.refusal:
        yield blank | outcome(study.refusal)
    note = mixed_methods(job.market_methods[rows]) if measure in HEADLINE_FIGURES else None
    lower_is_riskier = Measure.named(measure).lower_is_riskier
    for pair in study.comparisons:
        for test in pair.tests:
            # Each test stands beside the means that it compares.
            by_bank = test.name == "bank_clustered_t"
            first, second = (
                each.mean_of_banks if by_bank else each.mean for each in (pair.first, pair.second)
            )
            riskier = None
            if first is not None and second is not None and first != second:
                riskier = pair.first.group if (first < second) == lower_is_riskier else pair.second.group
            yield {
                **_side("first", pair.first, first),
                **_side("second", pair.second, second),
                **hypothesis_figures(test),
                "riskier_group": riskier,
                "caveat": caveats(test.caveat, note),
            }


def _side(side: str, group: GroupSummary, mean: float | None) -> Row:
    figures = {"group": group.group, "n_banks": group.n_banks, "n_obs": group.n_obs, "mean": mean}
    return {f"{side}_{name}": value for name, value in figures.items()}


def _rankings(job: GroupJob, groupings: dict[str, Grouping]) -> Iterator[Row]:
    measures = {name: Measure.named(name) for name in job.measures}
    pairs = [
        pair
        for pair in product(measures, repeat=2)
        if measures[pair[0]].is_market_risk and pair[1] in ACCOUNTING
    ]
    for (grouping, groups), (sample, rows), pair in product(groupings.items(), job.samples(), pairs):
        key: Row = {
            "grouping": grouping,
            "sample": sample,
            "market_measure": pair[0],
            "accounting_measure": pair[1],
        }
        market, accounting = (job.measures[name][rows] for name in pair)
        rankings = compare_rankings(
            market,
            accounting,
            groups.take(rows),
            job.bank_codes[rows],
            lower_is_riskier=(measures[pair[0]].lower_is_riskier, measures[pair[1]].lower_is_riskier),
        )
        if isinstance(rankings, Refusal):
            yield key | {"group_name": NONE} | outcome(rankings)
            continue
        few = [f"{each.group} has {each.n_banks}" for each in rankings if each.n_banks < job.min_banks]
        for each in rankings:
            yield key | {
                "group_name": each.group,
                "n_obs": each.n_obs,
                "n_banks": each.n_banks,
                "market_mean": each.means[0],
                "accounting_mean": each.means[1],
                "market_rank": each.ranks[0],
                "accounting_rank": each.ranks[1],
                "ranks_differ": each.ranks[0] != each.ranks[1],
                "caveat": f"too few banks to test the order: {', '.join(few)}" if few else None,
                **outcome(None),
            }


MODEL = Model(
    "groups",
    ("group_stats", "group_tests", "group_rankings", "bank_summaries", "bank_groups"),
    ("studies/group_inputs", "studies/group_figures", "studies/panel"),
    read_jobs,
    compute,
)
