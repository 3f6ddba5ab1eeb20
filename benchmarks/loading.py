"""Loading and validating a clean price file, against DuckDB's own `read_csv` into a table.

Targets at 5 million rows: at most 15 times the time, in under 2 GB. Also shown is what the same two stages
cost on later runs. Each measurement has a process of its own, and imports are not timed.

Run: python -m benchmarks.loading [ROWS]
"""

import multiprocessing
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from flows.common.sql import literal
from flows.common.workspace import Workspace
from flows.ingest.collecting.discover import feed_files
from flows.ingest.storing.load import load_feeds
from flows.screening.stage import screen_feeds
from flows.settings import Settings
from flows.warehouse.database import connect
from flows.warehouse.runs import recorded_run
from flows.warehouse.writer import open_warehouse

TARGET_RATIO = 15
TARGET_GB = 2
ROWS = 5_000_000
DAYS = 5_000
PEER_REPEATS = 3


@dataclass(frozen=True)
class Cost:
    wall: float
    cpu: float
    peak_gb: float


def measured(work: Callable[[], object]) -> Cost:
    wall, cpu = time.perf_counter(), time.process_time()
    work()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Cost(time.perf_counter() - wall, time.process_time() - cpu, peak / 1e9)


def write_prices(path: Path, n_banks: int, first_day: int, last_day: int) -> None:
    """Sorted by bank, so that another day changes the file throughout and not only at its end."""
    with closing(connect()) as connection:
        connection.execute(f"""
            copy (
                select
                    printf('B%04d', bank) as bank_id,
                    date '2005-01-01' + day::integer as date,
                    round(20 + hash(bank, day) % 1000000 / 1e4, 4) as close,
                    1000000000 + hash(day, bank) % 1000000000 as market_cap,
                    hash(bank + day) % 1000000 as volume
                from range({n_banks}) as banks(bank), range({first_day}, {last_day + 1}) as days(day)
                order by bank, day
            ) to {literal(path)}
        """)


def peer(path: Path) -> Cost:
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(connect(Path(folder) / "peer.duckdb")) as connection,
    ):
        return measured(lambda: connection.execute(f"create table prices as from read_csv({literal(path)})"))


def ours(root: Path, n_expected: int) -> Cost:
    import expectations.runner  # noqa: F401

    workspace, settings = Workspace(root), Settings()
    with (
        open_warehouse(workspace, settings) as warehouse,
        recorded_run(warehouse, "run", "{}", None) as record,
    ):
        database = record.database

        def load_and_screen() -> None:
            with database.transaction():
                loads = load_feeds(database, feed_files(workspace), settings)
                screen_feeds(database, settings.feeds, loads)

        cost = measured(load_and_screen)
        assert database.value("select count(*) from screened.prices") == n_expected
    return cost


def apart(work: Callable[..., Cost | None], *arguments: object) -> Cost:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(work, *arguments).result()


def main() -> None:
    n_banks = max((int(sys.argv[1]) if len(sys.argv) > 1 else ROWS) // DAYS, 1)
    with tempfile.TemporaryDirectory() as folder:
        root = Path(folder)
        prices = root / "feeds" / "prices" / "all.csv"
        prices.parent.mkdir(parents=True)
        (root / "feeds" / "banks").mkdir()
        listing = "bank_id\n" + "".join(f"B{bank:04}\n" for bank in range(n_banks))
        (root / "feeds" / "banks" / "banks.csv").write_text(listing)
        apart(write_prices, prices, n_banks, 1, DAYS)
        print(f"{n_banks * DAYS:,} rows, {prices.stat().st_size / 1e6:.0f} MB")
        base = min((apart(peer, prices) for _ in range(PEER_REPEATS)), key=lambda cost: cost.cpu)

        def show(name: str, cost: Cost) -> None:
            print(
                f"{name:<28} {cost.wall:6.2f} s ({cost.wall / base.wall:4.1f} times)  "
                f"CPU {cost.cpu:6.2f} s ({cost.cpu / base.cpu:4.1f} times)  peak {cost.peak_gb:.2f} GB"
            )

        show("read_csv into a table", base)
        show("first load", apart(ours, root, n_banks * DAYS))
        print(f"  targets: {TARGET_RATIO} times, {TARGET_GB} GB")
        show("nothing changed", apart(ours, root, n_banks * DAYS))
        apart(write_prices, prices, n_banks, 1, DAYS + 1)
        show("the file grew by a day", apart(ours, root, n_banks * (DAYS + 1)))
        apart(write_prices, prices.with_name("today.csv"), n_banks, DAYS + 2, DAYS + 2)
        show("a day in a file of its own", apart(ours, root, n_banks * (DAYS + 2)))


if __name__ == "__main__":
    main()
