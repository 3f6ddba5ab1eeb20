"""Settling which of several valid rows for one key count. The rules are in `sql/screening/`."""

from flows.common.feeds import FEEDS, Feed
from flows.common.sql import Parts, Query
from flows.warehouse.database import Database


def canonical_columns(feed: Feed) -> str:
    """A select list over `rows` in which a bank's alias has become its id."""
    if feed.name == "banks" or "bank_id" not in feed.key:
        return "rows.*"
    own_id = "(select known.bank_id from screened.known_banks as known where known.alias = rows.bank_id)"
    return f"rows.* replace (coalesce({own_id}, rows.bank_id) as bank_id)"


def define_valid_rows(database: Database, feed: Feed) -> None:
    parts = {"feed": feed.name, "canonical": canonical_columns(feed)}
    database.create(f"view screened.valid_{feed.name}", Query.from_file("screening/valid_rows", parts))


def tell_share_classes_apart(database: Database) -> None:
    """Where two ids of one bank turn out to be two classes of its shares, each id names its class."""
    database.create("table screened.share_classes", Query.from_file("screening/share_classes"))
    if database.value("select count(*) from screened.share_classes"):
        canonical = canonical_columns(FEEDS["prices"]).removesuffix(")")
        as_class = "if(rows.bank_id in (select listed_as from screened.share_classes), rows.bank_id, null)"
        parts = {
            "feed": "prices",
            "canonical": f"{canonical}, coalesce(share_class, {as_class}) as share_class)",
        }
        database.create("view screened.valid_prices", Query.from_file("screening/valid_rows", parts))


def resolve_repeated_keys(database: Database, feed: Feed) -> None:
    values = [name for name in feed.values if name not in feed.version]
    # A later download of the same closes adds nothing, and nor does another spelling of a bank's name.
    beside = (*feed.version, "adjusted_through", "reported_name")
    qualifiers = [name for name in feed.qualifiers if name not in beside]
    parts: Parts = {"feed": feed.name, "key": feed.row_key, "values": values, "qualifiers": qualifiers}
    database.execute(Query.from_file("screening/outcomes", parts))
    database.create(f"view screened.{feed.name}", Query.from_file("screening/accepted_rows", parts))
