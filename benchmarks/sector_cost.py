"""What the further spread methods, stress, sector risk and validation add to a full run. Target: a quarter.

The same workspace is run from nothing with them and without, and timed by CPU.

Run: python -m benchmarks.sector_cost DATA/us-2002-2019
"""

import sys
import tempfile
import time
from pathlib import Path
from unittest.mock import patch

from benchmarks.timed_runner import TimedRunner
from benchmarks.workspaces import copy_feeds
from flows.modelling.registry import modelling_stages
from flows.pipeline import run_pipeline

TARGET = 0.25
ADDED_MODELS = ("stress", "sector_risk", "model_validation")


def cpu_seconds(source: Path, settings: str) -> dict[str, float]:
    runner = TimedRunner(time.process_time)
    with tempfile.TemporaryDirectory() as temporary:
        root = copy_feeds(source, Path(temporary))
        (root / "bankrisk.toml").write_text(settings)
        run_pipeline(root, runner=runner)
    return runner.seconds


def without_the_models(source: Path) -> dict[str, float]:
    others = [stage for stage in modelling_stages() if stage not in ADDED_MODELS]
    with patch("flows.pipeline.modelling_stages", return_value=others):
        return cpu_seconds(source, 'spreads.methods = ["merton", "book"]')


def main(source: Path) -> int:
    without_the_models(source)  # so that imports and compiling count for neither side
    before, after = without_the_models(source), cpu_seconds(source, "")
    for stage, seconds in after.items():
        print(f"{stage:18} {before.get(stage, 0):6.2f} s {seconds:6.2f} s")
    added = sum(after.values()) / sum(before.values()) - 1
    print(f"{'all':18} {sum(before.values()):6.2f} s {sum(after.values()):6.2f} s: {added:.1%} more")
    return 0 if added <= TARGET else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
