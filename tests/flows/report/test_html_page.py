"""The report's file, without a browser."""

import re
from html.parser import HTMLParser

import pytest

from flows.commands.summary import summary_markdown
from flows.common.workspace import Workspace
from flows.report import page
from tests.workspaces import Folder, random_prices

pytestmark = pytest.mark.xdist_group("report")


class Tags(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.attributes = []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.attributes.append(dict(attributes))


def test_the_page_links_to_nothing_and_its_policy_allows_no_host(small_system):
    workspace = Workspace(small_system.root)
    tags = Tags(workspace.report.read_text(encoding="utf-8")).attributes

    links = [tag[name] for tag in tags for name in ("src", "href") if name in tag]
    assert links
    assert all(link.startswith(("#", "data:")) for link in links)
    policies = [tag["content"] for tag in tags if tag.get("http-equiv") == "Content-Security-Policy"]
    (nonce,) = {tag["nonce"] for tag in tags if "nonce" in tag}
    assert policies[0] == f"script-src 'nonce-{nonce}'"
    directives = {name: sources for name, *sources in map(str.split, policies[1].split(";"))}
    assert directives["default-src"] == ["'none'"]
    assert set().union(*directives.values()) == {"'none'", "'unsafe-inline'", "data:"}
    assert f"Report:  {workspace.report}" in summary_markdown(workspace)


def test_a_viewer_without_scripts_gets_the_banks(small_system):
    text = Workspace(small_system.root).report.read_text(encoding="utf-8")
    plain = text[text.index('<section id="plain">') : text.index("<main>")]

    expected = small_system.rows("""
        select
            if(name = 'Crédit Mutuel', format('{} ({})', name, bank_id), name),
            alert_level, printf('%.2f', 100 * failure_probability), printf('%.2f', dd), dd_method
        from bank_period where period_end = '2025-12-31'
        order by list_position(['critical', 'warning', 'watch', 'none'], alert_level), failure_rank
    """)
    assert len(expected) == 8
    assert (
        re.findall(r"<td>([^<]+)</td>\s*<td>(\w+)</td>\s*<td>([\d.]+)%</td>\s*<td>([-\d.]+) \((\w+)\)", plain)
        == expected
    )
    assert "left-out" not in plain


def test_each_report_has_its_own_nonce(small_system, abridged):
    paths = Workspace(small_system.root).report, abridged
    first, second = (re.search(rb"'nonce-(.+?)'", path.read_bytes())[1] for path in paths)
    assert first != second


@pytest.mark.slow
def test_the_report_changes_with_the_marts_or_not_at_all(few_prices, tmp_path, monkeypatch):
    folder = Folder.copy_of(few_prices.root, tmp_path / "workspace")
    report = Workspace(folder.root).report
    first = report.read_bytes()
    assert b"Data as of 2019-01-07" in first

    def fail(tables):
        raise OSError("the disk is full")

    folder.write("prices/a.csv", random_prices(n_days=6))
    with monkeypatch.context() as patched:
        patched.setattr(page, "pack_tables", fail)
        with pytest.raises(OSError, match="the disk is full"):
            folder.run()
    assert report.read_bytes() == first
    assert folder.value("select max(run_id) from runs") == 1

    folder.run()
    assert b"Data as of 2019-01-08" in report.read_bytes()
