"""`bankrisk check` on a folder of returns in Excel, against calamine reading their cells.

Target: at most 10 times the time, start-up aside. Start-up is what the command costs on a workspace with one
statement: its imports, an empty warehouse, the expectations and the core queries. Each is the best of five.

Run: python -m benchmarks.returns DATA/returns/ukraine-nbu
"""

import io
import shutil
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import redirect_stdout
from pathlib import Path

from python_calamine import CalamineWorkbook

from flows.commands.check import print_check
from flows.common.workspace import Workspace

TARGET_RATIO = 10
REPEATS = 5
ONE_STATEMENT = "bank_id,period_end,total_assets,total_equity\nA,2024-12-31,1000,100\n"


def best_time(work: Callable[[], object]) -> float:
    times = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def read_cells(folder: Path) -> None:
    for path in folder.glob("*.xlsx"):
        book = CalamineWorkbook.from_path(path)
        for name in book.sheet_names:
            book.get_sheet_by_name(name).to_python()


def check(root: Path) -> None:
    with redirect_stdout(io.StringIO()):
        print_check(Workspace(root))


def main() -> None:
    source = Path(sys.argv[1])
    with tempfile.TemporaryDirectory() as temporary:
        bare, full = Path(temporary, "bare"), Path(temporary, "full")
        shutil.copytree(source, full / "feeds" / "statements")
        (bare / "feeds" / "statements").mkdir(parents=True)
        (bare / "feeds" / "statements" / "one.csv").write_text(ONE_STATEMENT)
        start_up, whole = best_time(lambda: check(bare)), best_time(lambda: check(full))
    peer = best_time(lambda: read_cells(source))
    print(f"calamine {peer:.2f} s; check {whole:.2f} s, of which start-up {start_up:.2f} s")
    print(f"{(whole - start_up) / peer:.1f} times, start-up aside (target: {TARGET_RATIO})")


if __name__ == "__main__":
    main()
