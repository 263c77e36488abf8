"""Ages as people state them, by name, and the vertices that those names stand for."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from phylo_dash.core.dating.bounds import (
    Age,
    Conflict,
    GivenAges,
    age_conflicts,
    age_range,
    ages_by_vertex,
    range_fault,
    range_text,
)
from phylo_dash.errors import PhyloDashError
from phylo_dash.known_ages.naming import Places
from phylo_dash.tree import Tree
from phylo_dash.tree.display import described, plain_name
from phylo_dash.tree.names import near_misses
from phylo_dash.tree.resolver import Place


@dataclass(frozen=True)
class AgeEntry:
    """One row of an ages table. `name` is a label, "root", or the first of several tips."""

    name: str
    second_tip: str = ""
    age: float | None = None
    minimum: float | None = None
    maximum: float | None = None
    use: bool = True
    more_tips: tuple[str, ...] = ()
    #: Whether the age is of the split above the named clade, where it left its sister.
    stem: bool = False

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(filter(None, [self.name, self.second_tip, *self.more_tips]))

    @property
    def title(self) -> str:
        """What messages call it."""
        names = [plain_name(name) or name for name in self.names]
        title = " + ".join(names if len(names) <= 4 else [*names[:3], f"{len(names) - 3:,} more"])
        return f"stem of {title}" if self.stem else title

    def named(self, names: Sequence[str], *, stem: bool = False) -> "AgeEntry":
        """The same ages for another label, or other tips."""
        name, second = (*names, "", "")[:2]
        return replace(self, name=name, second_tip=second, more_tips=tuple(names[2:]), stem=stem)


@dataclass(frozen=True, eq=False)
class Matched:
    """What a table of entries means for one tree."""

    ages: dict[int, Age]
    conflicts: tuple[Conflict, ...]
    #: The entries without which no conflict would be left, except perhaps a missing root age.
    faulty: frozenset[int]
    #: By entry, the vertex that it names, or None.
    vertices: tuple[int | None, ...]
    notes: tuple[str, ...]


class VertexNames(Places):
    """From an entry to its place in the tree, and back."""

    def find(self, entry: AgeEntry) -> Place:
        """Refuses an entry that names no split, with a clause that says why."""
        return self.place(entry.names, stem=entry.stem)

    def find_or_none(self, entry: AgeEntry) -> Place | None:
        try:
            return self.find(entry)
        except PhyloDashError:
            return None

    def entry(self, vertex: int) -> AgeEntry:
        """An entry with no age yet that names `vertex`, as readably as the tree allows."""
        tree = self.tree
        label = "root" if vertex == 0 else tree.clade_names[vertex]
        for entry in (AgeEntry(label), AgeEntry(*tree.spanning_tips(vertex))):
            if self.find_or_none(entry) == Place(vertex):
                return entry
        return AgeEntry(f"vertex #{vertex}")

    def misfits(self, entries: Sequence[AgeEntry]) -> dict[int, str]:
        """By row, why an entry in use names no split, with the names that it may have meant."""
        faults = {}
        for row, entry in enumerate(entries):
            try:
                if entry.use:
                    self.find(entry)
            except PhyloDashError as fault:
                faults[row] = f"{fault}."
        unknown = sorted({n for row in faults for n in entries[row].names if n not in self})
        if unknown:
            near = near_misses(
                unknown, filter(None, ("root", *self.tree.tip_names, *self.tree.clade_names))
            )
            for row in faults:
                hints = (near[name] for name in entries[row].names if name in near)
                faults[row] += "".join(f" Did you mean “{hint}”?" for hint in hints)
        return faults


def entries_of(tree: Tree, ages: GivenAges) -> tuple[AgeEntry, ...]:
    """Entries that stand for these ages."""
    names, entries = VertexNames(tree), []
    for vertex, age in ages_by_vertex(tree, ages).items():
        entry, (low, high) = names.entry(vertex), age_range(age)
        if low == high:
            entries.append(replace(entry, age=low))
        else:
            entries.append(replace(entry, minimum=low, maximum=None if high == math.inf else high))
    return tuple(entries)


def match_ages(tree: Tree, entries: Sequence[AgeEntry]) -> Matched:
    """The ages that the entries in use give, and every conflict among them.

    Entries for one vertex must all hold. The age of a point on a branch, such as a suppressed
    one-child vertex, is a maximum for the split below it and a minimum for the split above.
    """
    names = VertexNames(tree)
    misfits = names.misfits(entries)
    claims: dict[int, list[tuple[int, float, float]]] = {}
    vertices: list[int | None] = [None] * len(entries)
    conflicts, faulty, notes = [], set(), []
    for row, entry in enumerate(entries):
        if row in misfits:
            conflicts.append(Conflict(f"{_called(entries, row)}: {misfits[row]}"))
            faulty.add(row)
        if not (place := names.find_or_none(entry)):
            continue
        node, on_branch = place
        vertices[row] = None if on_branch else node
        if not entry.use:
            continue
        try:
            low, high = entry_range(entry)
        except PhyloDashError as fault:
            conflicts.append(Conflict(f"{_called(entries, row)}: {fault}.", (node,)))
            faulty.add(row)
            continue
        if on_branch:
            if not tree.is_tip(node):
                claims.setdefault(node, []).append((row, 0, high))
            if node:
                claims.setdefault(int(tree.parent[node]), []).append((row, low, math.inf))
            notes.append(
                f"{_called(entries, row)} is not a split in this tree but a point on the branch "
                f"above {described(tree, node)}, so its age only limits that branch's two ends."
            )
        else:
            claims.setdefault(node, []).append((row, low, high))
            if entry.names == (tree.labels[node],) and not tree.clade_names[node]:
                notes.append(
                    f"{_called(entries, row)} was matched to the label of {described(tree, node)}, "
                    "which is otherwise read as a support value."
                )

    ages: dict[int, Age] = {}
    for vertex, made in claims.items():
        older, younger = max(made, key=lambda c: c[1]), min(made, key=lambda c: c[2])
        low, high = older[1], younger[2]
        if low > high:
            stated = (
                f"{_called(entries, c[0])} says {range_text(*c[1:])}" for c in (older, younger)
            )
            conflicts.append(
                Conflict(f"{described(tree, vertex)}: {' but '.join(stated)}.", (vertex,))
            )
            faulty.update(claim[0] for claim in made)
        else:
            ages[vertex] = low if low == high else (low, None if high == math.inf else high)
    for conflict in age_conflicts(tree, ages):
        # A root whose own entry is at fault has been reported already.
        if conflict.vertices != (0,) or not any(0 in known.vertices for known in conflicts):
            conflicts.append(conflict)
        if len(conflict.vertices) > 1:
            faulty.update(claim[0] for claim in claims[conflict.vertices[0]])
    return Matched(ages, tuple(conflicts), frozenset(faulty), tuple(vertices), tuple(notes))


def _called(entries: Sequence[AgeEntry], row: int) -> str:
    return f"Entry {row + 1} ({entries[row].title or 'no name'})"


def entry_range(entry: AgeEntry) -> tuple[float, float]:
    """The least and greatest age that an entry allows. Refuses one that allows none."""
    if entry.age is None and entry.minimum is None and entry.maximum is None:
        raise PhyloDashError("it has no age, minimum or maximum")
    low, high = age_range((entry.minimum, entry.maximum))
    if fault := range_fault(low, high) or range_fault(*age_range(entry.age or 0)):
        raise PhyloDashError(fault)
    if entry.age is None:
        return low, high
    if not low <= entry.age <= high:
        raise PhyloDashError(f"its age, {entry.age:.10g}, is outside its own range")
    return entry.age, entry.age
