"""How the real command's time, memory and disk grow with a system's size, and what a daily run costs.

The yardstick U is the full run of us-2002-2019, timed first.
Run: python -m benchmarks.scale DATA [PART]...   (by default every part, which takes most of an hour)
"""

import shutil
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from benchmarks.command import Timing, timed_run
from benchmarks.workspaces import Feeds, copy_feeds
from flows.common.workspace import Workspace

QUARTERS = 'periods.frequencies = ["quarter"]\n'
FEW_PARQUET_FILES = 'parquet.marts = ["bank_period", "dim_bank", "dim_period", "fact_alerts"]\n'


def run(label: str, folder: Path, settings: str = "") -> Timing:
    (folder / "bankrisk.toml").write_text(settings)
    timing = timed_run(folder)
    print(f"{label}: {timing}", flush=True)
    return timing


def show(measure: str, value: float, target: str) -> None:
    print(f"    {measure}: {value:.3f} (target: {target})", flush=True)


@dataclass(frozen=True)
class Benchmark:
    data: Path
    scratch: Path
    start_up: Timing
    unit: Timing

    def share(self, part: Timing, whole: Timing) -> float:
        """With start-up taken from both."""
        return (part.seconds - self.start_up.seconds) / (whole.seconds - self.start_up.seconds)

    def daily(self) -> None:
        feeds, folder = Feeds.read(self.data / "us-2002-2019"), self.scratch / "daily"
        # The last days of a year are left out, because the studies are redone only then.
        before, day = feeds.known_on("prices").drop_duplicates().sort_values().iloc[-6:-4]
        run("us-2002-2019 up to a day", feeds.deliver(folder, until=before))
        one_more = run("one more day", feeds.deliver(folder, before, day))
        show("in U", one_more.seconds / self.unit.seconds, "at most 0.33")
        show("in U", run("nothing new", folder).seconds / self.unit.seconds, "at most 0.2")

    def quarters(self) -> None:
        source = self.data / "us-banks-2001-2020"
        full = run("us-banks-2001-2020 by quarter", copy_feeds(source, self.scratch / "whole"), QUARTERS)
        show("in U", full.seconds / self.unit.seconds, "at most 4, with 4 GB of memory and 2.5 GB of disk")
        feeds = Feeds.read(source)
        tenth = run(
            "a tenth of its banks", feeds.every_nth_bank(10).deliver(self.scratch / "tenth"), QUARTERS
        )
        show("of the full run, start-up apart", self.share(tenth, full), "at least 0.083")

        before = feeds.known_on("statements").drop_duplicates().sort_values().iloc[-2]
        folder = feeds.deliver(self.scratch / "held back", until=before)
        run("all but its last quarter", folder, QUARTERS)
        for label, added in self._addition("its last quarter added", feeds.deliver(folder, before), QUARTERS):
            show(f"of the full run, {label}", added.seconds / full.seconds, "at most 0.25")

    def months(self) -> None:
        full = run("us-banks-2001-2020", copy_feeds(self.data / "us-banks-2001-2020", self.scratch / "whole"))
        show("in U", full.seconds / self.unit.seconds, "at most 15, with 4 GB of memory")

    def listed(self) -> None:
        feeds, folder = Feeds.simulated(200, years=20), self.scratch / "200"
        before, day = feeds.known_on("prices").drop_duplicates().sort_values().iloc[-6:-4]
        full = run("200 listed banks", feeds.deliver(folder, until=before))
        feeds.deliver(folder, before, day)
        # Marts with a new time count as altered, and are not built upon.
        twin = shutil.copytree(folder, self.scratch / "unpatched")
        (twin / "published/marts.duckdb").touch()
        unpatched = ("without patching", run("one more day, without patching", twin))
        shutil.rmtree(twin)
        for label, added in [unpatched, *self._addition("one more day", folder)]:
            show(f"of the full run, start-up apart, {label}", self.share(added, full), "at most 0.12")
        shutil.rmtree(folder)
        large = run("1,000 listed banks", Feeds.simulated(1000, years=20).deliver(self.scratch / "1000"))
        show("times the 200", large.seconds / full.seconds, "at most 6")
        show("its report in MB", Workspace(self.scratch / "1000").report.stat().st_size / 1e6, "under 25")

    def _addition(self, label: str, folder: Path, settings: str = "") -> list[tuple[str, Timing]]:
        """The same run twice from one state: with every mart in Parquet, and with a dashboard's few."""
        # A publication is built upon only if its files still have their times, which this copy keeps.
        twin = shutil.copytree(folder, folder.with_name("twin"))
        few = run(f"{label}, few Parquet files", twin, settings + FEW_PARQUET_FILES)
        shutil.rmtree(twin)
        return [("all Parquet files", run(label, folder, settings)), ("few Parquet files", few)]


def main(data: Path, parts: list[str]) -> None:
    with tempfile.TemporaryDirectory() as name:
        root = Path(name)
        timed_run(Feeds.simulated(2, years=2).deliver(root / "compile"))
        one_price = Feeds({"prices": pd.DataFrame({"bank_id": ["A"], "date": ["2020-01-02"], "close": [1]})})
        start_up = run("start-up, a workspace of one price", one_price.deliver(root / "empty"))
        unit = run("U, us-2002-2019", copy_feeds(data / "us-2002-2019", root / "unit"))
    for part in parts or ["daily", "quarters", "months", "listed"]:
        with tempfile.TemporaryDirectory() as name:
            getattr(Benchmark(data, Path(name), start_up, unit), part)()


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
