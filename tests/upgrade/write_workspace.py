"""Writes this release's workspace for the upgrade test. Never redo that of an earlier release.

Run: python -m tests.upgrade.write_workspace
"""

import tarfile
import tempfile
from importlib.metadata import version
from pathlib import Path

from flows.sample import Scenario, simulate
from tests.workspaces import Folder

SETTINGS = """\
[periods]
frequencies = ["quarter", "year"]

[market_risk]
methods = ["garch", "filtered_historical"]

[[sources]]
file = "statements/thousands.csv"
scale = 1000
"""


def write_history(folder):
    """Quarantined, superseded, restated and withdrawn rows, a deleted file, revisions and a backfill."""
    simulate(Scenario(n_banks=4, years=2)).write(folder.root)
    folder.configure(SETTINGS).run()
    folder.write("prices/fix.csv", "bank_id,date,close\nB001,2025-11-03,70\n")
    folder.write("prices/wrong.csv", "bank_id,date,close\nB003,2025-12-30,1\n")
    folder.write(
        "statements/thousands.csv",
        "bank_id,period_end,published_on,total_assets,total_equity\nB001,2025-09-30,2025-12-15,5e7,4e6\n",
    )
    folder.run().withdraw("wrong.csv").backfill("2025-07-01", "2025-12-31", "B001", force=True)
    (folder.root / "feeds/prices/2024.csv").unlink()
    folder.run()


def without_owner(entry):
    entry.uid = entry.gid = 0
    entry.uname = entry.gname = ""
    return None if Path(entry.name).name in (".bankrisk", "report.html") else entry


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        write_history(Folder(scratch))
        with tarfile.open(Path(__file__).with_name(f"{version('bankrisk')}.tar.xz"), "x:xz") as archive:
            archive.add(scratch, "workspace", filter=without_owner)
