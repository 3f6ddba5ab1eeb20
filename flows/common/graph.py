"""The graph of the queries: which table reads which.

The order of building, what a change makes stale and the picture in the manual all come from it.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from graphlib import CycleError
from pathlib import PurePosixPath

from flows.common.declarations import NOTHING_DECLARED, Declarations
from flows.common.parsing import tables_read
from flows.common.sql import Query, read_sql, sql_files


@dataclass(frozen=True)
class Node:
    """A table that a run makes."""

    name: str
    """With its schema, as in `core.prices`."""
    stage: str
    queries: tuple[str, ...]
    """The file that defines it, or those that read the inputs of the model that computes it."""

    @cached_property
    def reads(self) -> frozenset[str]:
        named = re.findall(r"[\w.]+", self.header.get("reads", ""))
        return frozenset(named).union(*(tables_read(with_stand_ins(file)) for file in self.queries))

    @property
    def schema(self) -> str:
        return self.name.partition(".")[0]

    @property
    def folder(self) -> str:
        return str(PurePosixPath(self.queries[0]).parent)

    @cached_property
    def header(self) -> Mapping[str, str]:
        """The lines such as `-- dated: period_end` at the head of its file."""
        return {} if self.schema == "model" else header_of(read_sql(self.queries[0]))

    @property
    def is_view(self) -> bool:
        return "view" in self.header

    def select(self, declarations: Declarations = NOTHING_DECLARED, /, **parameters: object) -> Query:
        return Query.from_file(self.queries[0], declarations.parts, **parameters)


class Graph:
    def __init__(self, nodes: Iterable[Node]) -> None:
        self.nodes = {node.name: node for node in nodes}

    def with_nodes(self, nodes: Iterable[Node]) -> "Graph":
        return Graph([*self.nodes.values(), *nodes])

    def reads(self, name: str) -> frozenset[str]:
        """A table that no query makes, such as a feed's screened rows, reads nothing."""
        return self.nodes[name].reads - {name} if name in self.nodes else frozenset()

    def upstream(self, names: Iterable[str]) -> list[str]:
        """These tables and all that they need, each after what it reads, and otherwise in the order given."""
        return in_order(names, self.reads)

    def of_stage(self, stage: str) -> list[Node]:
        """A stage's tables, each after those of them that it reads."""
        own = {name: node for name, node in self.nodes.items() if node.stage == stage}
        return [own[name] for name in in_order(own, lambda name: self.reads(name) & own.keys())]

    def stages_read(self, stage: str) -> set[str]:
        read = {name for node in self.nodes.values() if node.stage == stage for name in node.reads}
        return {self.nodes[name].stage for name in read & self.nodes.keys()} - {stage}

    def stored_inputs(self, name: str) -> Iterator[str]:
        """The tables that a mart's rows come from. Views and other marts only pass theirs on."""
        for read in self.reads(name):
            node = self.nodes.get(read)
            if node and (node.is_view or node.schema == "mart"):
                yield from self.stored_inputs(read)
            else:
                yield read


def in_order(names: Iterable[str], needs: Callable[[str], Iterable[str]]) -> list[str]:
    """Unlike graphlib's sort, this keeps the given order wherever it can, and adds what is needed."""
    done: dict[str, None] = {}

    def visit(name: str, path: tuple[str, ...]) -> None:
        if name in path:
            raise CycleError(f"these read each other: {' -> '.join((*path[path.index(name) :], name))}")
        if name not in done:
            for needed in sorted(needs(name)):
                visit(needed, (*path, name))
            done[name] = None

    for name in names:
        visit(name, ())
    return list(done)


@cache
def sql_graph() -> Graph:
    """The tables that one file each defines. Each folder of `sql/risk` is a stage of its own."""
    files = {folder: list(map(PurePosixPath, sql_files(folder))) for folder in ("core", "risk", "marts")}
    return Graph(
        [
            *(Node(f"core.{file.name}", "core", (str(file),)) for file in files["core"]),
            *(Node(f"risk.{file.name}", file.parent.name, (str(file),)) for file in files["risk"]),
            *(Node(f"mart.{file.name}", "marts", (str(file),)) for file in files["marts"]),
        ]
    )


def header_of(text: str) -> dict[str, str]:
    return dict(
        re.findall(r"(?m)^-- (view|reads|dated|grain|key|patched|history|revisions|inputs): (.+)$", text)
    )


def with_stand_ins(file: str) -> str:
    """What only a caller can fill in, such as a list of columns, adds no table to the query."""
    return Query.from_file(file, defaultdict(lambda: "(select 1)", NOTHING_DECLARED.parts)).text
