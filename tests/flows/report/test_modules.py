"""How the report's JavaScript modules import each other, which ESLint cannot see from one file."""

import re
from graphlib import TopologicalSorter

from flows.report.page import modules

SOURCES = modules()


def imports(source):
    """Pairs of a module and a name taken from it."""
    found = re.findall(r'(?m)^import \{([^}]+)\} from "#(.+)";$', source)
    assert len(found) == len(re.findall(r"(?m)^import ", source)), 'Write: import { name } from "#path.js";'
    return [(module, name) for names, module in found for name in re.findall(r"\w+", names)]


def exports(source):
    found = re.findall(r"(?m)^export (?:async )?(?:function|const|class) (\w+|\[.+?\])", source)
    assert len(found) == len(re.findall(r"(?m)^export ", source)), "Export a name where it is declared."
    return re.findall(r"\w+", " ".join(found))


def test_no_module_imports_itself_through_others():
    graph = {name: {module for module, _ in imports(source)} for name, source in SOURCES.items()}
    assert graph["main.js"]
    TopologicalSorter(graph).prepare()


def test_the_names_exported_are_those_imported():
    exported = {(module, name) for module, source in SOURCES.items() for name in exports(source)}
    assert exported == {each for source in SOURCES.values() for each in imports(source)}


def test_every_module_is_imported_but_the_two_that_start_the_page():
    imported = {module for source in SOURCES.values() for module, _ in imports(source)}
    assert SOURCES.keys() - imported == {"start.js", "main.js"}
