"""The determinants study: which of a bank's ratios and its economy's series explain its risk."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from riskmodels.arrays import Floats, Integers
from riskmodels.panel import specification
from riskmodels.panel.columns import codes, common_length, is_constant, numbers, usable_columns
from riskmodels.panel.descriptives import (
    Correlation,
    Descriptive,
    correlations,
    describe,
    standard_deviation,
    variance_inflation,
)
from riskmodels.panel.regressions import CONSTANT, Estimate, Model, Regression, estimate
from riskmodels.panel.results import Dropped, HypothesisTest, Reason, Refusal
from riskmodels.panel.sample import Sample


@dataclass(frozen=True)
class DeterminantsStudy:
    """Everything is computed on the same `n_obs` complete rows; `n_incomplete` others lacked a regressor.

    There is always one regression a `Model` and one test for each of `specification.TEST_NAMES`. When
    the whole study is refused, each of them carries that refusal.
    """

    n_obs: int
    n_incomplete: int
    n_banks: int
    n_periods: int
    regressors: tuple[str, ...]
    dropped: tuple[Dropped, ...]
    descriptives: tuple[Descriptive, ...]
    correlations: tuple[Correlation, ...]
    regressions: Mapping[Model, Regression]
    tests: Mapping[str, HypothesisTest]
    preferred: Model | None
    refusal: Refusal | None


def determinants(
    dependent: ArrayLike,
    regressors: Mapping[str, ArrayLike],
    banks: ArrayLike,
    periods: ArrayLike,
    *,
    dependent_name: str = "dd",
    shared: Collection[str] = (),
    min_coverage: float = 0.5,
    min_banks: int = 3,
    test_size: float = 0.05,
) -> DeterminantsStudy:
    """Describe the variables, fit y = a + x'b + u_bank + e in three ways, and choose between them.

    The panel may be unbalanced and in any order. A regressor is dropped and listed if it is absent,
    constant, collinear with those listed before it, or so sparse that under `min_coverage` of the rows
    would be complete. Name in `shared` the regressors that describe an economy: with several countries
    the data alone cannot tell them from a bank's own, and Hausman's and Mundlak's tests must leave them out.

    `preferred` is the pooled model unless the F test finds bank effects. Then it is random effects if
    Mundlak's test could be made and neither it nor a valid Hausman test rejects, and else fixed
    effects, which are consistent either way. It is None when the F test could not be made.

    Args:
        dependent: y, with one entry a bank-period. A row with NaN here or in a regressor in use is left out.
        regressors: Columns of the same length, by name.
        banks, periods: Each row's labels. No pair may occur twice.
        dependent_name: The name of y in the descriptives and correlations.
        shared, min_coverage: As above.
        min_banks: The fewest banks with complete rows; at least 2.
        test_size: The size of the tests that choose the model.

    Returns:
        A `DeterminantsStudy` with the pooled, fixed-effects and random-effects regressions, in the variables'
        own units. If the data cannot support one, its `refusal` says why.
    """
    if min_banks < 2 or not 0 < test_size < 1:
        raise ValueError("min_banks must be at least 2, and test_size between 0 and 1")
    if clash := {CONSTANT, dependent_name} & set(regressors):
        raise ValueError(f"a regressor cannot be named {' or '.join(sorted(clash))}")
    y, bank_codes, period_codes = numbers(dependent), codes(banks), codes(periods)
    columns = {name: numbers(values) for name, values in regressors.items()}
    common_length(y, bank_codes, period_codes, *columns.values())

    observed = ~np.isnan(y)
    names, complete, dropped = usable_columns(columns, observed, min_coverage, drop_collinear=True)
    # In a fixed order, so that not even rounding depends on how the rows came.
    rows = np.flatnonzero(complete)[np.lexsort((period_codes[complete], bank_codes[complete]))]
    y, bank_codes, period_codes = y[rows], codes(bank_codes[rows]), codes(period_codes[rows])

    refusal = _obstacle(y, len(names), bank_codes, period_codes, min_banks)
    estimates: dict[Model, Estimate | Refusal]
    descriptives: tuple[Descriptive, ...] = ()
    pairs: tuple[Correlation, ...] = ()
    if refusal:
        estimates = dict.fromkeys(Model, refusal)
        tests = {name: HypothesisTest(name, refusal=refusal) for name in specification.TEST_NAMES}
    else:
        x = np.column_stack([columns[name][rows] for name in names])
        y_unit, x_units = standard_deviation(y), np.array([standard_deviation(column) for column in x.T])
        sample = Sample(
            y / y_unit,
            x / x_units,
            y_unit,
            x_units,
            tuple(names),
            bank_codes,
            period_codes,
            frozenset(shared),
        )
        vifs = variance_inflation(sample.x).tolist()
        descriptives = tuple(map(describe, [dependent_name, *names], [y, *x.T], [None, *vifs]))
        pairs = correlations([dependent_name, *names], np.column_stack([sample.y, sample.x]))
        estimates = {model: estimate(model, sample) for model in Model}
        tests = _specification_tests(sample, estimates)

    return DeterminantsStudy(
        n_obs=rows.size,
        n_incomplete=int(observed.sum()) - rows.size,
        n_banks=np.unique(bank_codes).size,
        n_periods=np.unique(period_codes).size,
        regressors=tuple(names),
        dropped=dropped,
        descriptives=descriptives,
        correlations=pairs,
        regressions={
            model: Regression(model, refusal=found) if isinstance(found, Refusal) else found.regression
            for model, found in estimates.items()
        },
        tests=tests,
        preferred=_preferred(tests, test_size),
        refusal=refusal,
    )


def _obstacle(
    y: Floats, n_regressors: int, banks: Integers, periods: Integers, min_banks: int
) -> Refusal | None:
    if not y.size:
        return Refusal(Reason.TOO_FEW_OBSERVATIONS, "the dependent variable has no values")
    if repeats := y.size - np.unique(banks * (periods.max() + 1) + periods).size:
        return Refusal(Reason.DUPLICATE_ROWS, f"{repeats} row(s) repeat a bank and period")
    if (n_banks := np.unique(banks).size) < min_banks:
        return Refusal(
            Reason.TOO_FEW_BANKS, f"it needs {min_banks} banks with complete rows, and has {n_banks}"
        )
    if not n_regressors:
        return Refusal(Reason.NO_VARIABLES, "no regressor is usable")
    if y.size <= n_regressors + 1:
        detail = f"{y.size} complete rows are too few for {n_regressors} regressors and a constant"
        return Refusal(Reason.TOO_FEW_OBSERVATIONS, detail)
    if is_constant(y):
        return Refusal(Reason.CONSTANT, "the dependent variable does not vary")
    return None


def _specification_tests(
    sample: Sample, estimates: Mapping[Model, Estimate | Refusal]
) -> dict[str, HypothesisTest]:
    fixed, random = estimates[Model.FIXED_EFFECTS], estimates[Model.RANDOM_EFFECTS]
    tests = (
        *specification.redundant_effects(sample, estimates[Model.POOLED], fixed),
        specification.hausman(sample, fixed, random),
        specification.mundlak(sample, random),
    )
    return {test.name: test for test in tests}


def _preferred(tests: Mapping[str, HypothesisTest], size: float) -> Model | None:
    effects, hausman, mundlak = tests["redundant_effects_f"], tests["hausman"], tests["mundlak"]
    if effects.refusal:
        return None
    if not effects.rejects(size):
        return Model.POOLED
    if mundlak.refusal or mundlak.rejects(size) or hausman.rejects(size):
        return Model.FIXED_EFFECTS
    return Model.RANDOM_EFFECTS
