"""The manual's queries for the papers' tables run on the demo, and have figures in every column."""

import re
from pathlib import Path

import pytest

PAGE = (Path(__file__).parents[1] / "docs" / "papers.md").read_text(encoding="utf-8")
QUERIES = [
    (heading, query)
    for heading, text in re.findall(r"(?ms)^### (.+?)\n(.*?)(?=^#|\Z)", PAGE)
    for query in re.findall(r"(?s)```sql\n(.*?)```", text)
]


@pytest.mark.parametrize(("heading", "query"), QUERIES, ids=[heading for heading, _ in QUERIES])
def test_a_query_gives_figures(demo, heading, query):
    rows = demo.frame(query)
    assert len(rows) > 1
    assert [name for name in rows if rows[name].isna().all()] == []
    # A misspelt measure in a list would only drop its rows.
    for measures in re.findall(r"measure in \((.*?)\)", query):
        assert set(rows.measure) == set(re.findall(r"'(.*?)'", measures))


def test_every_query_is_run_and_stands_for_a_table_or_figure():
    assert len(QUERIES) == PAGE.count("```sql")
    assert {heading for heading, _ in QUERIES} == set(re.findall(r"\[([^]]+)]\(#", PAGE))
