"""The graph of queries: data moves one way, and the graph knows every query."""

import re
from graphlib import CycleError
from pathlib import Path

import pytest

from flows.common.graph import in_order, sql_graph
from flows.common.parsing import tables_read
from flows.common.sql import sql_files
from flows.modelling.registry import MODELS, STUDY_TABLES, modelling_stages, run_graph
from flows.publish.staleness import watched_tables

SOURCES = {"screened", "raw", "meta"}


def schemas_read(schema):
    nodes = [node for node in run_graph().nodes.values() if node.schema == schema]
    return {read.partition(".")[0] for node in nodes for read in node.reads}


def test_a_query_reads_its_tables_and_not_what_its_text_merely_names():
    query = """-- not core.commented
        with own as (select 'core.quoted' as text, risk.dd from core.a as risk)
        from own, $given, warehouse.model.b where exists (from mart.c)"""
    assert tables_read(query) == {"core.a", "model.b", "mart.c"}


def test_an_order_keeps_what_it_is_given_where_it_can_and_names_a_cycle():
    assert in_order("cab", {"a": "b", "b": "", "c": ""}.get) == ["c", "b", "a"]
    with pytest.raises(CycleError, match="a -> b -> a"):
        in_order("ca", {"a": "b", "b": "a", "c": ""}.get)


def test_data_moves_one_way():
    assert schemas_read("core") <= {*SOURCES, "core"}
    assert schemas_read("risk") == {"core", "model", "risk"}
    assert schemas_read("model") == {"core", "model", "risk", "temp"}


def test_the_failure_model_takes_nothing_from_the_other_models_or_their_inputs():
    graph = run_graph()
    folders = {
        graph.nodes[name].folder for name in graph.upstream(["risk.failure_risk"]) if name in graph.nodes
    }
    assert not [folder for folder in folders if "model" in folder]


def test_no_two_files_define_one_table_and_every_query_of_a_model_is_in_the_graph():
    assert len(sql_graph().nodes) == sum(len(sql_files(folder)) for folder in ("core", "risk", "marts"))
    claimed = {file for node in run_graph().nodes.values() for file in node.queries}
    assert set(sql_files("modelling")) - claimed == set(sql_files("modelling/ledger"))


def test_a_stage_follows_those_that_it_reads_and_the_studies_follow_the_other_models():
    place = {stage: number for number, stage in enumerate(modelling_stages())}
    assert place["default_risk"] < place["headline"] < place["stress"]
    assert place["failure_risk"] < place["alerts"] < place["model_validation"]
    assert place["indexes"] < place["determinants"]
    studies = [place[model.name] for model in MODELS if model.units is None]
    assert max(place[model.name] for model in MODELS if model.units) < min(studies)


def test_only_tables_of_settings_make_every_month_stale():
    """Any other table with no `-- dated:` line would have each run rebuild the large marts whole."""
    watched = watched_tables(STUDY_TABLES)
    assert watched["core.banks"] == "first_day"
    assert [name for name, column in watched.items() if not column] == [
        "core.default_risk_methods",
        "risk.capital_scenarios",
    ]


def test_every_rule_has_a_test_on_given_rows():
    tests = "".join(path.read_text(encoding="utf-8") for path in Path(__file__).parent.glob("test_*.py"))
    rules = {name for name, node in sql_graph().nodes.items() if node.schema != "mart"}
    assert rules - set(re.findall(r'"(\w+\.\w+)"', tests)) == set()
