"""Faults that are known before any file is read. A run stops at the first, and `bankrisk check` lists all."""

from collections.abc import Callable
from functools import partial
from importlib.util import find_spec

from flows.common.secrets import with_secrets
from flows.common.workspace import Workspace
from flows.errors import InputError
from flows.modelling.failure import chosen_model
from flows.publish.location import check_location
from flows.publish.mirror import check_postgres
from flows.settings import Settings
from flows.settings.operations import DaskSettings, DownloadSettings

Check = Callable[[], object]


def check_start(workspace: Workspace, settings: Settings) -> None:
    for check in _pipeline_checks(workspace, settings):
        check()


def start_problems(workspace: Workspace, settings: Settings) -> list[str]:
    """It adds what a run finds elsewhere: only the flows use Dask, and a download fails as it is fetched."""
    checks: list[Check] = [
        *_pipeline_checks(workspace, settings),
        lambda: check_dask(settings.dask),
        *(partial(_check_download, download) for download in settings.downloads if download.required),
    ]
    problems = []
    for check in checks:
        try:
            check()
        except InputError as error:
            problems.append(str(error))
    return list(dict.fromkeys(problems))


def check_dask(settings: DaskSettings) -> None:
    if settings.address is None:
        return
    if find_spec("prefect_dask") is None:
        raise InputError(
            "dask.address is set, and prefect_dask is not installed. Install bankrisk with its dask extra."
        )
    with_secrets(settings.address)


def _check_download(download: DownloadSettings) -> None:
    for text in (download.url, *download.headers.values()):
        with_secrets(text)


def _pipeline_checks(workspace: Workspace, settings: Settings) -> list[Check]:
    return [
        lambda: chosen_model(workspace, settings),
        lambda: check_postgres(settings.postgres),
        lambda: check_location(workspace),
    ]
