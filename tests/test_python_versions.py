"""The Pythons that bankrisk claims are ones on which its dependencies install."""

import re
import subprocess
import sys
import tomllib
from importlib.metadata import metadata
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
CANDIDATES = [f"3.{minor}" for minor in range(8, 30)]
CLAIMED = list(SpecifierSet(PROJECT["requires-python"]).filter(CANDIDATES))


def test_every_direct_dependency_allows_each_python_that_we_claim():
    extras = PROJECT["optional-dependencies"]
    for requirement in [*PROJECT["dependencies"], *extras["dask"], *extras["postgres"]]:
        allowed = SpecifierSet(metadata(Requirement(requirement).name).get("Requires-Python", ""))
        assert list(allowed.filter(CLAIMED)) == CLAIMED, f"{requirement} needs Python {allowed}"


def test_the_readme_names_the_same_pythons():
    assert f"Python {CLAIMED[0]} to {CLAIMED[-1]}" in (ROOT / "README.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("minor", [10, 11, 14, 15])
def test_make_refuses_any_other(minor):
    (check,) = re.findall(r"-c '(.*version_info.*)'", (ROOT / "Makefile").read_text(encoding="utf-8"))
    pretending = f"import sys; sys.version_info = (3, {minor}, 2); {check}"
    done = subprocess.run([sys.executable, "-c", pretending], capture_output=True, text=True)
    assert (done.returncode == 0) == (f"3.{minor}" in CLAIMED)
    assert done.returncode == 0 or f"Python {CLAIMED[0]} to {CLAIMED[-1]}" in done.stderr
