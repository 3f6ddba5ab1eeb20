"""Draws the graph of queries for the manual, as Mermaid diagrams."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from flows.common.graph import Graph, Node, in_order
from flows.common.sql import sql_files
from flows.modelling.registry import run_graph

Reads = Mapping[str, set[str]]
# A title, the feed, the figure, and the query by which the report shows it.
ROUTES = (
    (
        "From a statement to the failure probability",
        "screened.statements",
        "risk.failure_risk",
        "bank_periods",
    ),
    ("From a statement to the capital stress", "screened.statements", "risk.capital_stress", "capital"),
    ("From a price to the distance to default", "screened.prices", "model.default_risk", "distances"),
)


def data_flow_page(note: str) -> Iterator[str]:
    graph = run_graph().with_nodes(
        Node(f"report.{file.rpartition('/')[2]}", "report", (file,)) for file in sql_files("report/tables")
    )
    yield from ["# How data flows", "", note, ""]
    yield "A box is a table. It gives the folder in `sql/` and the name of the file that defines it."
    yield "The last box of a route is a table that the report's scripts draw."
    yield "Data moves down the arrows. An arrow is left out where a longer route says the same."
    yield from ["", "## The stages of a run", ""]
    yield "Files become `raw` rows in `flows/ingest`, and `screened` rows in `flows/screening`. Then:"
    stages = {node.stage: graph.stages_read(node.stage) for node in graph.nodes.values()}
    yield from _diagram(stages | {"screened": set(), "core": {"screened"}}, None)
    for title, source, target, shown_by in ROUTES:
        yield from ["", f"## {title}"]
        yield from _diagram(_route(graph, source, target, f"report.{shown_by}"), graph)
    yield from ["", "## What each mart reads", "", "| Mart | Reads |", "| --- | --- |"]
    for name in (name for name, node in graph.nodes.items() if node.schema == "mart"):
        yield f"| `{name}` | {', '.join(f'`{read}`' for read in sorted(graph.reads(name)))} |"


def _route(graph: Graph, source: str, target: str, end: str) -> Reads:
    """The tables that carry a feed's values to a figure, and the shortest way from there to the report."""
    # These take only dates and currencies from a feed, and the other feed has its own picture.
    passed_over = (
        "core/calendar",
        "core/entities",
        "core/market" if "statements" in source else "core/statements",
    )
    route: dict[str, set[str]] = {source: set()}
    for name in graph.upstream([target]):
        reads = graph.reads(name) & route.keys()
        if reads and graph.nodes[name].folder not in passed_over:
            route[name] = set(reads)
    route = {name: route[name] for name in in_order([target], route.__getitem__)}
    ways = {target: [target]}
    for name in graph.upstream([end]):
        if before := [ways[read] for read in sorted(graph.reads(name)) if read in ways]:
            ways[name] = [*min(before, key=len), name]
    return route | {name: {read} for read, name in zip(ways[end], ways[end][1:], strict=False)}


def _diagram(reads: Reads, graph: Graph | None) -> Iterator[str]:
    yield from ["", "```mermaid", "flowchart TD"]
    order = in_order(sorted(reads), reads.__getitem__)
    ids = {name: f"n{number}" for number, name in enumerate(order)}
    further: dict[str, set[str]] = {}
    by_folder = defaultdict(list)
    for name in order:
        node = graph.nodes.get(name) if graph else None
        folder = node.folder if node else ""
        table = name.partition(".")[2] if node else name
        by_folder[folder].append(ids[name])
        yield f'    {ids[name]}["{f"{folder}/<br>" if folder else ""}<b>{table}</b>"]'
        further[name] = {far for read in reads[name] for far in (*reads[read], *further[read])}
        yield from (f"    {ids[read]} --> {ids[name]}" for read in sorted(reads[name] - further[name]))
    colours = ("#eeeeee", "#dbeafe", "#fef3c7", "#dcfce7", "#fce7f3", "#ede9fe", "#ffedd5", "#cffafe")
    for number, members in enumerate(by_folder.values()):
        yield f"    classDef folder{number} fill:{colours[number % len(colours)]},stroke:#777,color:#111"
        yield f"    class {','.join(members)} folder{number}"
    yield "```"
