"""No module of `vsp_core` imports itself by way of others, even for types or inside a function.

The contract `acyclic_siblings` of import-linter can't say this: it takes each folder as one module.
"""

from graphlib import CycleError, TopologicalSorter

import grimp
import pytest


def test_modules_do_not_import_each_other_in_a_circle():
    graph = grimp.build_graph("vsp_core", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    try:
        TopologicalSorter(imports).prepare()
    except CycleError as error:
        pytest.fail(" imports ".join(reversed(error.args[1])))
