"""Whether the genera, or the groups of a taxonomy table, are clades."""

from phylo_dash.analyses.check.finding import Finding, Lister
from phylo_dash.analyses.check.seriousness import CURIOUS, DOUBTFUL, graded
from phylo_dash.charts import check as charts
from phylo_dash.charts.tree.layout import Decor
from phylo_dash.core.check.groups import CLADE, CONTRADICTED, UNRESOLVED, Grouping, check_groups
from phylo_dash.core.check.membership import NO_GROUP, has_binomials
from phylo_dash.errors import PhyloDashError
from phylo_dash.io.tables.traits import TraitTable, read_trait_table
from phylo_dash.prose.answer import Answer
from phylo_dash.prose.check import groups as prose
from phylo_dash.prose.check import tables
from phylo_dash.tree import Tree
from phylo_dash.work.traits import Upload


def _genera(tree: Tree) -> Grouping:
    if not has_binomials(tree):
        raise PhyloDashError(prose.not_binomials(tree))
    return check_groups(tree)


def _column(tree: Tree, table: TraitTable, column: str, ignore_ungrouped: bool) -> Grouping:
    states = table.states(column)
    if not states:
        raise PhyloDashError(f"“{column}” gives a group for none of this tree's tips.")
    return check_groups(tree, states, ignore_ungrouped=ignore_ungrouped)


class Groups(Finding):
    @property
    def column(self) -> str:
        """The taxonomy's column that is in use; empty for the genera in the tip names."""
        return self.work.check.column if self.work.check.taxonomy else ""

    @property
    def title(self) -> str:
        return "Groups not clades" if self.column else "Genera not clades"

    def table(self, upload: Upload) -> TraitTable:
        return self.compute("Reading the taxonomy", read_trait_table, upload.data, self.tree)

    def _grouping(self) -> Grouping:
        label, settings = "Checking the groups", self.work.check
        if not (settings.taxonomy and self.column):
            return self.compute(label, _genera, self.tree)
        given = self.table(settings.taxonomy), self.column, settings.ignore_ungrouped
        return self.compute(label, _column, self.tree, *given)

    @property
    def found(self) -> Grouping | None:
        """The groups; if there are none, `answer` says why."""
        try:
            return self._grouping()
        except PhyloDashError:
            return None

    @property
    def chosen(self) -> str:
        """The one group that is shown on the tree, if this tree has it."""
        found, group = self.found, self.work.check.group
        return group if found is not None and group in found.table.index else ""

    @property
    def selected(self) -> str:
        """The group that the selection points to: a tip's own, or the largest whose common ancestor
        it is. The `chosen` one stays if there is none, or if the selection is part of its story."""
        found, chosen, tree, node = self.found, self.chosen, self.tree, self.work.node
        if found is None:
            return ""
        table = found.table
        if chosen and node in (table.vertex[chosen], *found.strays_and_intruders(chosen)[1]):
            return chosen
        if tree.is_tip(node):
            place = found.membership.of_tip[node - tree.num_interior]
            group = "" if place == NO_GROUP else found.membership.groups[place]
            return group if group in table.index else chosen
        sizes = table.tips[table.vertex == node]
        return str(sizes.idxmax()) if len(sizes) else chosen

    @property
    def count(self) -> int | None:
        found = self.found
        if found is None or found.table.empty:
            return None
        return len(found.table) - found.count(CLADE)

    @property
    def summary(self) -> dict[str, object]:
        found, kind = self.found, "Groups" if self.column else "Genera"
        if found is None:
            return {}
        return {
            f"{kind} checked": len(found.table),
            f"{kind} contradicted": found.count(CONTRADICTED),
            f"{kind} unresolved": found.count(UNRESOLVED),
        }

    @property
    def seriousness(self) -> float:
        found = self.found
        if found is None:
            return 0.0
        total = len(found.table)
        return graded(DOUBTFUL, found.count(CONTRADICTED), total) or graded(
            CURIOUS, self.count, total
        )

    @property
    def answer(self) -> Answer:
        try:
            return prose.answer(self.tree, self._grouping(), self.column)
        except PhyloDashError as refusal:
            return prose.none_checked(str(refusal), self.column)

    @property
    def caveat(self) -> str:
        found = self.found
        if found is None or not self.column:
            return ""
        return prose.ungrouped(found, self.column, ignored=self.work.check.ignore_ungrouped)

    @property
    def listings(self) -> dict[str, Lister]:
        found = self.found
        if found is None or found.table.empty:
            return {}
        listings = {"Groups" if self.column else "Genera": self.lister(tables.groups, found)}
        if not found.misplaced.empty:
            listings["Intruders and strays"] = self.lister(tables.misplaced, found)
        return listings

    @property
    def decor(self) -> Decor:
        if self.chosen:
            return self.coloured(charts.one_group_decor, self.found, self.chosen)
        return self.coloured(charts.groups_decor, self.found)
