"""`bankrisk fit`: a failure model from the history of some workspaces, which it leaves as they are."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from flows.common.progress import report_progress
from flows.common.terminal import console, printable, table
from flows.common.workspace import Workspace
from flows.errors import InputError
from flows.ingest.collecting.discover import feed_files
from flows.intake import load_and_screen
from flows.modelling.failure import read_history
from flows.settings import read_settings
from flows.warehouse.core import build_core
from flows.warehouse.scratch import scratch_warehouse
from riskmodels.failure import FailureModel, History, fit_model, model_to_toml, shipped_model
from riskmodels.failure.comparison import Comparison, cross_validate
from riskmodels.failure.drivers import RANK

PARTS = {
    "statements": "The curves for statements",
    "market": "The curves for the market",
    "both": "The weights that join the two",
    "spread": "The implied spread",
}
RIVALS = {
    "own": "This fit, on banks that it had not seen",
    "fallback": "The shipped model",
    "equity_to_assets": "Equity over assets",
    "tier1_ratio": "The tier 1 ratio",
    "roa": "Return on assets",
}


def write_fit(workspaces: Sequence[Workspace], output: Path, as_of: date | None, name: str | None) -> None:
    if not output.parent.is_dir() or output.is_dir():
        raise InputError(f"--output {output} must name a file in a folder that exists.")
    histories = [workspace_history(workspace, as_of) for workspace in dict.fromkeys(workspaces)]
    model = fit_model(name or output.stem, histories, shipped_model())
    if all(getattr(model, part) is getattr(shipped_model(), part) for part in PARTS):
        n_failures = sum(history.outcomes.n_failures() for history in histories)
        raise InputError(
            f"There is too little to fit: {n_failures} failure(s) can be used, and a model needs three. One "
            "counts if the bank has a failed_on in the banks feed, and figures at a quarter end in the year "
            "before it that lies a whole year before the end of the data. The shipped model needs none."
        )
    try:
        output.write_text(model_to_toml(model), encoding="utf-8")
    except OSError as error:
        raise InputError(f"--output {output} cannot be written: {error.strerror}.") from error
    for line in _description(model, histories):
        console().print(printable(line))
    report_progress("cross-validating")
    if comparison := cross_validate(histories, shipped_model()):
        rows = [(RIVALS[name], f"{auc:.3f}") for name, auc in comparison.auc.items()]
        console().print(table(["ranking by", "AUC within quarters"], rows))
        console().print(_advice(comparison))
    console().print(
        printable(f"Wrote {output}. To use it, give its path as `model` under [failure] in bankrisk.toml.")
    )


def workspace_history(workspace: Workspace, as_of: date | None) -> History:
    settings = read_settings(workspace.settings_file)
    by_quarter = settings.periods.model_copy(update={"frequencies": ["quarter"]})
    settings = settings.model_copy(update={"periods": by_quarter})
    with scratch_warehouse(workspace, settings, as_of) as database:
        if problems := load_and_screen(database, feed_files(workspace), settings):
            raise InputError(f"In {workspace.root.name}: {' '.join(problems)}")
        build_core(database, as_of)
        return read_history(database, workspace.root.name)


def _description(model: FailureModel, histories: list[History]) -> list[str]:
    lines = [
        f"{history.name} has no failure on record, so it says nothing about how often banks fail."
        for history in histories
        if not history.outcomes.fails.any()
    ]
    for part, title in PARTS.items():
        is_kept = getattr(model, part) is getattr(shipped_model(), part)
        source = "too little data, so kept from the shipped model" if is_kept else model.sources[part].data
        lines.append(f"{title}: {source}.")
    if further := [name.removeprefix(RANK) for name in model.statements.curves if name.startswith(RANK)]:
        lines.append(f"It also ranks each quarter's banks by {', '.join(further)}.")
    return lines


def _advice(comparison: Comparison) -> str:
    gain = comparison.auc["own"] - comparison.auc["fallback"]
    verdict = "Use this fit" if comparison.favours_own else "Keep the shipped model, which learns your level"
    return (
        f"{verdict}: on {comparison.n_failures:,} failures, this fit's AUC differs from the shipped one's by "
        f"{gain:+.3f}, and chance alone can give {comparison.gain_by_chance:.3f}. An AUC of 0.5 is no skill."
    )
