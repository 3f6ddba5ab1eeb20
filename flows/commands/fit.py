"""`bankrisk fit`: a failure model from the history of some workspaces, which it leaves as they are."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from flows.common.terminal import console, printable
from flows.common.workspace import Workspace
from flows.errors import InputError
from flows.ingest.collecting.discover import feed_files
from flows.intake import load_and_screen
from flows.modelling.failure import read_history
from flows.settings import read_settings
from flows.warehouse.core import build_core
from flows.warehouse.scratch import scratch_warehouse
from riskmodels.failure import FailureModel, History, fit_model, model_to_toml, shipped_model

PARTS = {
    "statements": "The curves for statements",
    "market": "The curves for the market",
    "both": "The weights that join the two",
    "spread": "The implied spread",
}
# With fewer, the priors and chance shape the curves more than the data does.
FEW_FAILURES = 30


def write_fit(workspaces: Sequence[Workspace], output: Path, as_of: date | None, name: str | None) -> None:
    if not output.parent.is_dir() or output.is_dir():
        raise InputError(f"--output {output} must name a file in a folder that exists.")
    histories = [_history(workspace, as_of) for workspace in dict.fromkeys(workspaces)]
    model = fit_model(name or output.stem, histories, shipped_model())
    if all(getattr(model, part) is getattr(shipped_model(), part) for part in PARTS):
        raise InputError(
            "There is too little to fit. A model needs at least three banks with a failed_on in the banks "
            "feed, each with figures in the three years before it failed. The shipped model needs none."
        )
    try:
        output.write_text(model_to_toml(model), encoding="utf-8")
    except OSError as error:
        raise InputError(f"--output {output} cannot be written: {error.strerror}.") from error
    for line in _description(model, histories):
        console().print(printable(line))
    console().print(
        printable(f"Wrote {output}. To use it, give its path as `model` under [failure] in bankrisk.toml.")
    )


def _history(workspace: Workspace, as_of: date | None) -> History:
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
    if model.statements.n_failures < FEW_FAILURES:
        lines.append(
            f"Only {model.statements.n_failures} failures lie behind the curves for statements, against "
            f"{shipped_model().statements.n_failures} in the shipped model. That will probably rank your "
            "banks better, and it already adapts its level to your failures."
        )
    return lines
