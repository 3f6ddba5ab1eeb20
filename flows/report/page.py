"""Putting the page together: template, style, scripts, the charting library and the packed figures."""

import base64
import json
import secrets
from functools import cache
from pathlib import Path

import jinja2

from flows.common.version import package_folder
from flows.report.contents import read_contents
from flows.report.packing import pack_tables
from flows.warehouse.database import Database

HERE = Path(__file__).parent
SCRIPTS = HERE / "scripts"


def write_report(marts: Database, path: Path, notice: str | None = None) -> None:
    """`notice` stands at the top of the page, as the demo's warning that its banks are fictional does."""
    contents = read_contents(marts)
    page = _template().render(
        **contents.facts,
        facts=json.loads(json.dumps(contents.facts, default=str)),
        plain_watchlist=contents.plain_watchlist,
        packed_tables=pack_tables(contents.tables),
        notice=notice,
        # New for each report, so that no text in a feed can know it.
        nonce=secrets.token_urlsafe(16),
    )
    path.write_bytes(page.encode())


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(HERE / "templates"), autoescape=True, undefined=jinja2.StrictUndefined
    )
    assets = {
        "style": _text(HERE / "report.css"),
        # Found without importing plotly, whose Python the report does not use.
        "library": _text(package_folder("plotly") / "package_data" / "plotly.min.js"),
        "import_map": {
            "imports": {f"#{name}": _module_url(name, source) for name, source in modules().items()}
        },
    }
    return environment.get_template("report.html", globals=assets)


def modules() -> dict[str, str]:
    """The source of each JavaScript module, by its path under `scripts/`."""
    return {path.relative_to(SCRIPTS).as_posix(): _text(path) for path in SCRIPTS.rglob("*.js")}


def _module_url(name: str, source: str) -> str:
    """An address that holds the module itself. `sourceURL` names it in the browser's console."""
    named = f"{source}//# sourceURL={name}\n"
    return f"data:text/javascript;base64,{base64.b64encode(named.encode()).decode()}"


def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8")
