"""Putting the page together: template, style, scripts, the charting library and the packed figures."""

import base64
import hashlib
import json
from functools import cache
from pathlib import Path

import jinja2

from flows.common.version import package_folder
from flows.report.contents import read_contents
from flows.report.packing import pack_tables
from flows.warehouse.database import Database

HERE = Path(__file__).parent
# A file cannot import another offline, so the scripts are joined into one, in this order.
SCRIPTS = (
    *("unpack", "figures", "words", "formats", "measures", "elements", "charts", "coverage", "reasons"),
    *("watchlist", "changes", "sector", "capital", "soundness", "heat_map", "failures", "bank"),
    *("bank_failure", "bank_credit", "bank_market", "bank_ratios", "bank_peers", "bank_brief", "finder"),
    *("league", "groups", "determinants", "validation", "quality", "main"),
)


def write_report(marts: Database, path: Path, notice: str | None = None) -> None:
    """`notice` stands at the top of the page, as the demo's warning that its banks are fictional does."""
    contents = read_contents(marts)
    page = _template().render(
        **contents.facts,
        facts=json.loads(json.dumps(contents.facts, default=str)),
        plain_watchlist=contents.plain_watchlist,
        packed_tables=pack_tables(contents.tables),
        notice=notice,
    )
    # Bytes, because a changed line ending would break the scripts' digests.
    path.write_bytes(page.encode())


@cache
def _template() -> jinja2.Template:
    # Found without importing plotly, whose Python the report does not use.
    library = _text(package_folder("plotly") / "package_data" / "plotly.min.js")
    program = "\n".join(_text(HERE / "scripts" / f"{name}.js") for name in SCRIPTS)
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(HERE / "templates"), autoescape=True, undefined=jinja2.StrictUndefined
    )
    assets = {
        "style": _text(HERE / "report.css"),
        "library": library,
        "program": program,
        "script_digests": [_digest(library), _digest(program)],
    }
    return environment.get_template("report.html", globals=assets)


def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8")


def _digest(script: str) -> str:
    """What a Content-Security-Policy names to let this script run, and no other."""
    return "sha256-" + base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
