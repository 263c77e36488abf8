"""The import paths of earlier releases, which keep working for scripts and for pickles.

An old path gives a module that holds the very objects of the new one. Code in this package uses
the new paths only. To move a released module or name, add a line to one of the two tables.
"""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

#: Old module: new module. All paths are below `phylo_dash`.
MODULES = {
    "build": "tree.build",
    "charts.tree_layout": "charts.tree.layout",
    "charts.tree_svg": "charts.tree.svg",
    "core.checks": "arguments",
    "core.clocks": "core.edge_lengths.clocks",
    "core.compare": "core.ranks.compare",
    "core.dated_trees": "core.edge_lengths.dated_trees",
    "core.dating.aside": "known_ages.set_aside",
    "core.dating.clock": "core.dating.rates",
    "core.dating.entries": "known_ages.entries",
    "core.dating.naming": "known_ages.naming",
    "core.dating.root_age": "known_ages.root_age",
    "core.edge_lengths": "core.edge_lengths.expected",
    "core.edit": "tree.edit",
    "core.expected_ages": "core.edge_lengths.expected_ages",
    "core.likelihood": "core.models.likelihood",
    "core.lineage_ranks": "core.ranks.hard_ranks",
    "core.names": "tree.names",
    "core.notes": "tree.notes",
    "core.polytomy.phases": "core.ranks.phases",
    "core.polytomy.rank_walk": "core.ranks.rank_walk",
    "core.polytomy.spanning": "core.ranks.spanning",
    "core.quadrature": "core.edge_lengths.quadrature",
    "core.race": "core.ranks.race",
    "core.rank_count_steps": "core.ranks.count_steps",
    "core.rank_functions": "core.ranks.orders",
    "core.rank_intervals": "core.ranks.intervals",
    "core.rank_overview": "core.ranks.overview",
    "core.ranks": "core.ranks.distributions",
    "core.rooting": "tree.rooting",
    "core.search": "tree.search",
    "core.soft_compare": "core.ranks.soft_compare",
    "core.soft_ranks": "core.ranks.soft_ranks",
    "core.waiting": "core.ranks.waiting",
    "io.ages": "io.tables.ages",
    "io.cells": "io.tables.cells",
    "io.csv_export": "io.tables.csv_export",
    "io.grids": "io.tables.grids",
    "io.matrix": "io.tables.matrix",
    "io.nesting": "io.trees.nesting",
    "io.newick": "io.trees.newick",
    "io.nexus": "io.trees.nexus",
    "io.nodes": "io.trees.nodes",
    "io.plain": "io.trees.tree_text",
    "io.read": "io.trees.read",
    "io.support": "io.trees.support",
    "io.syntax": "io.trees.syntax",
    "io.table": "io.tables.table",
    "io.traits": "io.tables.traits",
    "io.trees.plain": "io.trees.tree_text",
    "io.write": "io.trees.write",
    "io.xml_trees": "io.trees.xml_trees",
    "project.plain": "project.json_values",
    "report.status": "report.batch_status",
}

#: Old name: new name, for those that were renamed or did not go with their module.
NAMES = {
    "charts.tree.tree_figure": "charts.tree.figure.tree_figure",
    "core.dating.clock.Clock": "core.dating.rates.SplitRate",
    "core.dating.fitting.Model": "core.dating.fitting.DatingModel",
    "core.dating.log_sums.Groups": "core.dating.log_sums.Segments",
    "core.dating.posterior.with_ages": "core.dating.posterior.dated_tree",
    "core.notes.counted": "words.counted",
    "core.notes.first_few": "words.first_few",
    "core.polytomy.resolutions.Model": "core.polytomy.resolutions.ShapeModel",
    "core.ranks.MOST_CELLS": "core.ranks.options.MOST_CELLS",
    "core.search.NameIndex": "tree.search.TreeSearch",
    "core.traits.fit.Fit": "core.traits.fit.RateFit",
    "core.traits.screen.Columns": "core.traits.screen.TraitColumns",
    "io.plain.plain_contents": "io.trees.tree_text.text_contents",
    "io.support.Reading": "io.trees.support.SupportReading",
    "io.trees.nexus_taxa.plain_word": "io.trees.nexus_taxa.bare_word",
    "io.trees.plain.plain_contents": "io.trees.tree_text.text_contents",
    "io.trees.support.Reading": "io.trees.support.SupportReading",
}

_PREFIX = "phylo_dash."


def old_attribute(module: str, name: str) -> object:
    """What `name` meant in `module`, which is a full path and no longer has it."""
    here, path = module.removeprefix(_PREFIX), f"{module}.{name}".removeprefix(_PREFIX)
    if path in MODULES:
        return import_module(_PREFIX + path)
    if path in NAMES:
        home, _, new_name = NAMES[path].rpartition(".")
        return getattr(import_module(_PREFIX + home), new_name)
    if here in MODULES:
        members = vars(import_module(_PREFIX + MODULES[here]))
        if name == "__all__":  # Asked for by `from … import *`.
            renamed = [old.rpartition(".")[2] for old in NAMES if old.rpartition(".")[0] == here]
            return [member for member in (*members, *renamed) if not member.startswith("_")]
        if name in members and not name.startswith("__"):
            return members[name]
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


def _answer_to_old_names(module: ModuleType) -> None:
    vars(module)["__getattr__"] = partial(old_attribute, module.__name__)


class _OldPaths(MetaPathFinder, Loader):
    """Makes an empty module for an old path. It is asked last, so a real file comes first."""

    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if fullname.startswith(_PREFIX) and fullname.removeprefix(_PREFIX) in MODULES:
            return ModuleSpec(fullname, self)
        return None

    def exec_module(self, module: ModuleType) -> None:
        _answer_to_old_names(module)


def install() -> None:
    """Make the old paths importable, and reachable as attributes of their packages."""
    sys.meta_path.append(_OldPaths())
    parents = {old.rpartition(".")[0] for old in (*MODULES, *NAMES)}
    # These two were modules and are now packages, so the finder is never asked for them.
    now_packages = {"core.edge_lengths", "core.ranks"}
    # The top package has a `__getattr__` of its own, which calls `old_attribute`.
    for name in sorted(parents - {"", *MODULES} | now_packages):
        _answer_to_old_names(import_module(_PREFIX + name))
