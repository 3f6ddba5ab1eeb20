import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import riskmodels

PROGRAM = """
import riskmodels.market.kernels.ewma
from riskmodels.credit import asset_kernel
print(asset_kernel.__file__, asset_kernel._normal_cdf(0.0), sep="\\n")
"""


@pytest.mark.slow
def test_the_kernels_run_where_no_cache_can_be_written(tmp_path):
    package = tmp_path / "riskmodels"
    shutil.copytree(Path(riskmodels.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__"))
    # A file in each cache folder's place stops even root, whom modes do not.
    for path in [
        tmp_path / "home",
        *(init.with_name("__pycache__") for init in package.rglob("__init__.py")),
    ]:
        path.touch()
    variables = {name: value for name, value in os.environ.items() if "CACHE" not in name}
    variables["HOME"] = str(tmp_path / "home")
    run = subprocess.run(
        [sys.executable, "-c", PROGRAM], cwd=tmp_path, env=variables, capture_output=True, text=True
    )
    assert run.stdout.splitlines() == [str(package / "credit/asset_kernel.py"), "0.5"], run.stderr
