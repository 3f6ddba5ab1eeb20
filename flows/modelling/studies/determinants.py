"""The regression of a risk measure on a bank's ratios and its economy's series."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from flows.modelling.columns import days, floats
from flows.modelling.model import Model, Results
from flows.modelling.studies.rows import (
    HEADLINE_FIGURES,
    Row,
    Texts,
    as_results,
    caveats,
    hypothesis_figures,
    mixed_methods,
    outcome,
    panel_query,
    texts,
)
from flows.settings import Settings
from flows.settings.studies import MACRO_PREFIXES
from flows.warehouse.database import Database
from riskmodels.arrays import Floats, Integers
from riskmodels.panel.columns import codes
from riskmodels.panel.determinants import DeterminantsStudy, determinants
from riskmodels.panel.regressions import Coefficient

AMOUNTS = ("tier1_capital", "tier2_capital")
ECONOMY = ("market_risk_premium", "industrial_production_growth", "policy_rate", "exchange_rate_change")
_MIN_CLUSTERED_DF = 4
_FEW_BANKS = "only a few banks determine the clustered error, so it is unreliable"
_REPEATED_BANKS = "the p-value treats a bank's periods as independent, so it is too small"


@dataclass(frozen=True)
class DeterminantsJob:
    """Arrays with one entry for each bank-period that has the dependent variable."""

    frequency: str
    min_banks: int
    min_coverage: float
    test_size: float
    dependent: str
    variables: dict[str, Floats]
    banks: Integers
    periods: Integers
    caveats: dict[str, str]
    """What a reader must know of a variable."""

    @property
    def regressors(self) -> list[str]:
        return [name for name in self.variables if name != self.dependent]


def jobs(database: Database, settings: Settings) -> Iterator[DeterminantsJob]:
    study = settings.determinants
    frequency = study.frequency_among(settings.periods.frequencies)
    macro_names = [name for name in study.regressors if name.startswith(MACRO_PREFIXES)]
    regressors = [name for name in study.regressors if name not in macro_names]
    own = {ratio.name: ratio.stored_name for ratio in database.declarations.ratios}
    names = (study.dependent, "dd", "book_dd", "book_pd", "log_assets", *AMOUNTS, *regressors)
    columns = {name: own.get(name, name) for name in names}
    query = panel_query(
        "determinant_inputs",
        columns.values(),
        database.declarations,
        frequency=frequency,
        macro_names=macro_names,
    )
    panel = database.table(query)

    dependent = study.dependent
    if dependent in ("dd", "pd") and panel["book_dd"].null_count < panel["dd"].null_count == panel.num_rows:
        dependent = f"book_{dependent}"
    panel = panel.filter(panel[columns[dependent]].is_valid())

    known = {name: floats(panel[column]) for name, column in columns.items()}
    known |= {name: floats(pc.list_element(panel["macro_values"], i)) for i, name in enumerate(macro_names)}
    rescaled, notes = _without_currency(known, texts(panel["currency"]))
    if note := mixed_methods(texts(panel["market_method"])):
        notes |= dict.fromkeys(HEADLINE_FIGURES, note)
    yield DeterminantsJob(
        frequency=frequency,
        min_banks=study.min_banks,
        min_coverage=study.min_coverage,
        test_size=study.test_size,
        dependent=dependent,
        variables={name: rescaled[name] for name in (dependent, *study.regressors)},
        banks=codes(texts(panel["bank_id"])),
        periods=codes(days(panel["period_end"])),
        caveats=notes,
    )


def _without_currency(
    known: dict[str, Floats], currencies: Texts
) -> tuple[dict[str, Floats], dict[str, str]]:
    """With several currencies, each one's unit becomes the geometric mean of total assets in it."""
    has_assets = ~np.isnan(known["log_assets"])
    names = np.unique(currencies[has_assets])
    if names.size < 2:
        return known, {}
    log_unit = np.full(currencies.size, np.nan)
    for name in names:
        rows = has_assets & (currencies == name)
        log_unit[rows] = known["log_assets"][rows].mean()
    rescaled = {name: known[name] / np.exp(log_unit) for name in AMOUNTS}
    rescaled["log_assets"] = known["log_assets"] - log_unit
    note = "the sample has several currencies, so money is relative to the typical total assets in each"
    return known | rescaled, dict.fromkeys(rescaled, note)


def compute(job: DeterminantsJob) -> Results:
    study = determinants(
        job.variables[job.dependent],
        {name: job.variables[name] for name in job.regressors},
        job.banks,
        job.periods,
        dependent_name=job.dependent,
        shared=[name for name in job.regressors if name in ECONOMY or name.startswith(MACRO_PREFIXES)],
        min_coverage=job.min_coverage,
        min_banks=job.min_banks,
        test_size=job.test_size,
    )
    subject: Row = {"dependent": job.dependent, "frequency": job.frequency}
    return as_results(
        {
            "determinants": (subject | row for row in _terms(job, study)),
            "determinant_tests": (subject | row for row in _tests(job, study)),
            "determinant_variables": _variables(job, study),
            "determinant_correlations": _correlations(study),
        }
    )


def _terms(job: DeterminantsJob, study: DeterminantsStudy) -> Iterator[Row]:
    """Every regressor that was asked for has a row in every model: its estimate, or why it has none."""
    for model, regression in study.regressions.items():
        shared: Row = {
            "model": model.value,
            "n_obs": study.n_obs,
            "n_incomplete": study.n_incomplete,
            "n_banks": study.n_banks,
            "n_periods": study.n_periods,
            "r_squared": regression.r_squared,
            "adjusted_r_squared": regression.adjusted_r_squared,
            "effect_share": regression.effect_share,
            "is_preferred": model is study.preferred,
        }
        if overall := regression.overall_f:
            figures = ("statistic", "df", "df_denominator", "p_value")
            shared |= {f"f_{name}": getattr(overall, name) for name in figures}
        estimated = {each.term: _coefficient(job, each) for each in regression.coefficients}
        # With no rows at all, it is not the regressors that are absent.
        dropped = {each.name: each for each in (*study.dropped, *regression.dropped) if job.banks.size}
        for term in dict.fromkeys([*estimated, *job.regressors]):
            yield (
                shared
                | {"term": term}
                | (estimated.get(term) or outcome(dropped.get(term) or regression.refusal))
            )


def _coefficient(job: DeterminantsJob, found: Coefficient) -> Row:
    classical, clustered = found.classical, found.clustered
    return {
        "estimate": found.estimate,
        "std_error": found.std_error,
        "t_statistic": classical.statistic,
        "p_value": classical.p_value,
        "clustered_std_error": found.clustered_std_error,
        "clustered_t_statistic": clustered.statistic,
        "clustered_df": clustered.df,
        "clustered_p_value": clustered.p_value,
        "caveat": caveats(
            classical.caveat,
            clustered.caveat,
            f"no clustered test: {clustered.refusal.detail}" if clustered.refusal else None,
            _FEW_BANKS if clustered.df is not None and clustered.df < _MIN_CLUSTERED_DF else None,
            job.caveats.get(found.term),
            job.caveats.get(job.dependent),
        ),
        **outcome(None),
    }


def _tests(job: DeterminantsJob, study: DeterminantsStudy) -> Iterator[Row]:
    for test in study.tests.values():
        rejects = None if test.refusal else test.rejects(job.test_size)
        yield hypothesis_figures(test) | {"rejects": rejects, "caveat": test.caveat}


def _correlations(study: DeterminantsStudy) -> Iterator[Row]:
    for pair in study.correlations:
        yield {
            "first_variable": pair.first,
            "second_variable": pair.second,
            "correlation": pair.value,
            "n_obs": study.n_obs,
            "p_value": pair.p_value,
            "caveat": _REPEATED_BANKS if study.n_obs > study.n_banks else None,
        }


def _variables(job: DeterminantsJob, study: DeterminantsStudy) -> Iterator[Row]:
    described = {each.name: each for each in study.descriptives}
    dropped = {each.name: each for each in study.dropped if job.banks.size}
    for name in job.variables:
        row: Row = {"variable": name, "is_dependent": name == job.dependent}
        if found := described.get(name):
            moments = ("n_obs", "mean", "median", "sd", "min", "max", "skewness", "vif")
            row |= {moment: getattr(found, moment) for moment in moments} | {
                "kurtosis": found.kurtosis - 3,
                "jarque_bera": found.jarque_bera.statistic,
                "jarque_bera_p": found.jarque_bera.p_value,
                "caveat": caveats(job.caveats.get(name), f"jarque_bera: {found.jarque_bera.caveat}"),
            }
        yield row | outcome(dropped.get(name) or study.refusal)


MODEL = Model(
    "determinants",
    ("determinants", "determinant_tests", "determinant_variables", "determinant_correlations"),
    ("studies/determinant_inputs", "studies/panel"),
    jobs,
    compute,
)
