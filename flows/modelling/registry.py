"""The models of a run, and their place in the graph of queries."""

from functools import cache
from typing import Any

from flows.common.graph import Graph, Node, in_order, sql_graph
from flows.common.sql import sql_files
from flows.modelling import (
    backtests,
    default_risk,
    sector,
    spreads,
    stress,
    studies,
    validation,
    var_forecasts,
)
from flows.modelling.model import Model
from flows.modelling.scenarios import build_contagion, build_projection

MODELS: tuple[Model[Any], ...] = (
    default_risk.MODEL,
    var_forecasts.MODEL,
    spreads.MODEL,
    backtests.MODEL,
    stress.MODEL,
    sector.MODEL,
    validation.MODEL,
    *studies.MODELS,
)
# The folders of `sql/risk` whose queries need figures from Python, beside the failure probability's.
BUILDERS = {"projection": build_projection, "contagion": build_contagion}
STUDY_TABLES = frozenset(f"model.{name}" for model in MODELS if model.units is None for name in model.tables)


@cache
def run_graph() -> Graph:
    """Every table from the core tables to the marts."""
    return sql_graph().with_nodes(
        Node(f"model.{table}", model.name, files)
        for model in MODELS
        if (files := tuple(file for name in model.queries for file in sql_files(f"modelling/{name}")))
        for table in model.tables
    )


def modelling_stages() -> list[str]:
    """The models and the folders of `sql/risk`, each after those whose tables it reads."""
    graph = run_graph()
    # The studies go last, because a backfill that leaves any other model out of date skips them.
    models = [model.name for model in sorted(MODELS, key=lambda model: model.units is None)]
    risk = [node.stage for node in graph.nodes.values() if node.schema == "risk"]
    return in_order([*models, *risk], lambda stage: graph.stages_read(stage) - {"core"})
