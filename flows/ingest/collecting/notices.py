"""What a run noticed about the workspace's files. Each becomes a finding in `mart.data_quality`."""

from typing import NamedTuple

from flows.common.sql import Query
from flows.warehouse.database import Database


class Notice(NamedTuple):
    check_name: str
    path: str
    detail: str


def record_notices(database: Database, notices: list[Notice]) -> None:
    for notice in notices:
        database.execute(
            Query("insert into meta.notices values ($check_name, $path, $detail)", notice._asdict())
        )
