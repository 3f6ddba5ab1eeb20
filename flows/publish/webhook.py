"""Telling the webhook of changes of alert level, of feeds that have stopped, and of failed runs."""

import hashlib
import json
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import date
from typing import Any

from flows.common.progress import report_warning
from flows.common.sql import Query
from flows.common.workspace import Workspace
from flows.errors import BankriskError, describe_error
from flows.publish.webhook_formats import webhook_payload
from flows.settings.operations import WebhookSettings
from flows.warehouse.database import Database
from flows.warehouse.reader import open_marts

LINES_IN_TEXT = 20
# Staleness of all the feeds belongs to no bank, and is remembered under this one.
WHOLE_WORKSPACE = ""
WORSENED = "worsened_since_review"
REVIEW_IN_WORDS = {
    "not_reviewed": " Not reviewed.",
    "reviewed": " Reviewed on {reviewed_on}.",
    "worsened": " Worse than at its review of {reviewed_on}.",
    "expired": " Its review of {reviewed_on} has expired.",
}


def tell_changes(
    database: Database, workspace: Workspace, settings: WebhookSettings, as_of: date, today: date | None
) -> None:
    """Post what has changed since the last message that arrived. `today` is None for a run with --as-of."""
    if settings.url is None or database.value(Query.from_file("publish/webhook/is_history")):
        return
    changes = database.rows(Query.from_file("publish/webhook/level_changes"))
    reviews = _reviews(database, workspace)
    changes += _worsening_changes(database, reviews)
    for change in changes:
        review = reviews.get(change["bank_id"], {"review": "not_reviewed"})
        change.update({name: review.get(name) for name in ("review", "reviewed_on", "override")})
    if today and settings.stale_after_days:
        changes += _staleness_changes(database, settings, as_of, today)
    if not changes:
        return

    # A run that dies between posting and recording posts again, and the id lets a receiver see that.
    seen = [
        (change["bank_id"], change["rule"], change["level"], change.pop("told_in_run_id"))
        for change in changes
    ]
    lines = [
        f"{c['name']}: {c['kind']} alert, {c['previous_level']} to {c['level']}. {c['message']}"
        + (_review_in_words(c) if reviews else "")
        for c in changes
    ]
    more = [f"And {len(lines) - LINES_IN_TEXT} more."] if len(lines) > LINES_IN_TEXT else []
    message = {
        "event": "alert_levels_changed",
        "id": hashlib.sha256(json.dumps([str(workspace.root), seen]).encode()).hexdigest()[:16],
        "run_id": database.parameters["run_id"],
        "as_of": str(as_of),
        "changes": changes,
    }
    text = "\n".join([f"alert levels changed, as of {as_of}.", *lines[:LINES_IN_TEXT], *more])
    if _post(workspace, settings, text, message):
        with database.transaction():
            database.connection.executemany(
                "insert or replace into meta.told_alerts values (?, ?, ?, ?)",
                [(bank_id, rule, level, message["run_id"]) for bank_id, rule, level, _ in seen],
            )


def _reviews(database: Database, workspace: Workspace) -> dict[str, dict[str, Any]]:
    """By bank. The notes stay out, since a chat is read more widely than the marts."""
    if not database.value("select count(*) from core.reviews"):
        return {}
    with open_marts(workspace) as marts:
        return {row["bank_id"]: row for row in marts.rows(Query.from_file("publish/webhook/reviews"))}


def _review_in_words(change: dict[str, Any]) -> str:
    words = REVIEW_IN_WORDS.get(change.get("review", ""), "").format(**change)
    return f"{words} Overridden to {change['override']}." if change.get("override") else words


def _worsening_changes(database: Database, reviews: dict[str, dict[str, Any]]) -> list[dict[str, Any]]:
    """A bank can be worse than at its review though no rule has changed its level since the last message."""
    query = Query("from meta.told_alerts where rule = $rule", {"rule": WORSENED})
    told = {row["bank_id"]: row for row in database.rows(query)}
    changes = []
    for bank_id, review in reviews.items():
        level = review["alert_level_now"] if review["review"] == "worsened" else "none"
        last = told.get(bank_id, {"level": "none", "run_id": None})
        if level != last["level"]:
            message = "The alert has cleared." if level == "none" else "It needs another look."
            changes.append(_change(bank_id, review["name"], WORSENED, "review", level, message, last))
    return changes


def _change(
    bank_id: str, name: str, rule: str, kind: str, level: str, message: str, told: dict[str, Any]
) -> dict[str, Any]:
    return {
        "bank_id": bank_id,
        "name": name,
        "rule": rule,
        "kind": kind,
        "previous_level": told["level"],
        "level": level,
        **dict.fromkeys(("value", "threshold", "period_end")),
        "message": message,
        "told_in_run_id": told["run_id"],
    }


def _staleness_changes(
    database: Database, settings: WebhookSettings, as_of: date, today: date
) -> list[dict[str, Any]]:
    """The marts cannot say this: they know no date later than their data."""
    age = (today - as_of).days
    level = "warning" if age >= settings.stale_after_days else "none"
    query = Query("select level, run_id from meta.told_alerts where bank_id = $id", {"id": WHOLE_WORKSPACE})
    told = next(iter(database.rows(query)), {"level": "none", "run_id": None})
    message = f"The newest data is {age} days old ({as_of})."
    change = _change(WHOLE_WORKSPACE, "All feeds", "stale_feeds", "data", level, message, told)
    change.update(value=age, threshold=settings.stale_after_days)
    return [change] if level != told["level"] else []


@contextmanager
def telling_failure(workspace: Workspace) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if settings := _webhook_alone(workspace):
            message = {"event": "run_failed", "error": describe_error(error)}
            _post(workspace, settings, f"the run failed. {message['error']}", message)
        raise


def _webhook_alone(workspace: Workspace) -> WebhookSettings | None:
    """The run may have failed on some other setting."""
    with suppress(OSError, ValueError, KeyError):
        text = workspace.settings_file.read_text(encoding="utf-8-sig")
        return WebhookSettings.model_validate(tomllib.loads(text)["webhook"])
    return None


def _post(workspace: Workspace, settings: WebhookSettings, text: str, message: dict[str, Any]) -> bool:
    """Whether it arrived. A webhook that is down fails no run."""
    from flows.common.http import request

    if settings.url is None:
        return False
    payload = webhook_payload(settings.format, workspace.root.name, text, message)
    try:
        request("The webhook", settings.url, settings, json=payload)
    except BankriskError as error:
        report_warning(str(error))
        return False
    return True
