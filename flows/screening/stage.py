"""The screening stage, feed by feed."""

from collections.abc import Iterator

import pyarrow as pa

from flows.common.bank_names import banks_by_text
from flows.common.progress import in_steps
from flows.common.sql import Query, identifier, union_all
from flows.errors import RefusedFiles
from flows.screening.quarantine import quarantine_bad_rows
from flows.screening.resolve import define_valid_rows, resolve_repeated_keys, tell_share_classes_apart
from flows.settings.data import FeedSettings
from flows.warehouse.database import Database


def screen_feeds(database: Database, settings: FeedSettings, present_loads: list[int]) -> None:
    """Fill the schema `screened` for the later stages.

    It has a view of each feed's accepted rows under the feed's name, and the tables `rejected_rows`,
    `row_outcomes` and `known_banks`.
    """
    database.execute(Query.from_file("screening/empty_outcomes"))
    database.execute(Query.from_file("screening/corrected_rows"))
    feeds, known_banks = database.declarations.feeds.values(), None
    cost = database.cost_of_reading()
    for feed in in_steps(feeds, lambda feed: cost([f"raw.{feed.name}"])):
        define_valid_rows(database, feed)
        quarantine_bad_rows(database, feed, settings, known_banks)
        if feed.name == "prices":
            tell_share_classes_apart(database)
        resolve_repeated_keys(database, feed.as_stored)
        if feed.name == "banks":
            known_banks = _record_known_banks(database)
    database.execute(Query.from_file("screening/redated_statements"))

    rejected = union_all(
        Query.from_file(
            "screening/rejected_rows",
            {
                "feed": feed.name,
                "columns": [f"{identifier(name)} := {feed.stored_name(name)}" for name in feed.columns],
                "required": feed.required or "null",
            },
        ).text
        for feed in feeds
    )
    database.create("table screened.rejected_rows", Query(rejected))
    if problems := list(_bad_files(database, settings, present_loads)):
        raise RefusedFiles(problems)


def _record_known_banks(database: Database) -> list[str] | None:
    """Store each text by which a row may name a bank, and return them. None if there is no banks feed."""
    meant = banks_by_text(database.rows(Query.from_file("screening/listed_banks")))
    schema = pa.schema({"alias": pa.string(), "bank_id": pa.string(), "is_name": pa.bool_()})
    rows = pa.Table.from_pylist([{"alias": text, **bank._asdict()} for text, bank in meant.items()], schema)
    database.create("table screened.known_banks", Query("from $rows", {"rows": rows}))
    return sorted(meant) or None


def _bad_files(database: Database, settings: FeedSettings, present_loads: list[int]) -> Iterator[str]:
    for bad in database.rows(Query.from_file("screening/bad_files", load_ids=present_loads)):
        places = {"sheet": bad["sheet"], "line": bad["line"], "column": bad["column_name"]}
        place = ", ".join(f"{kind} {name}" for kind, name in places.items() if name)
        value = f" (found {bad['value'][:80]!r})" if bad["value"] else ""
        lacks_column = bad["is_partial"] and bad["check_name"] == "has_required_values"
        cause = f"missing column: {bad['reason']}, here or in another file" if lacks_column else bad["reason"]
        yield (
            f"{bad['file']}, {place}: {cause}{value}. {bad['n_bad']:,} of the file's {bad['n_read']:,} rows "
            f"are bad, and feeds.max_bad_row_share allows {settings.max_bad_row_share * 100:g}%. "
            f"{bad['remedy']} Removing the file also clears this."
        )
