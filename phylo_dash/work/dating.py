"""The given ages, and the settings of Dating."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Annotated, Any, Literal

from phylo_dash.core.dating.bounds import Conflict, refuse_conflicts
from phylo_dash.core.dating.fitting import DatingModel
from phylo_dash.core.dating.rates import Rates
from phylo_dash.errors import PhyloDashError
from phylo_dash.io.tables.ages import Column, ColumnsError, Reading, Role, as_chosen, read_age_file
from phylo_dash.known_ages.entries import AgeEntry, VertexNames
from phylo_dash.known_ages.root_age import root_range, with_root_age
from phylo_dash.known_ages.set_aside import SetAside, carry_entries, root_moved, set_aside_unmatched
from phylo_dash.tree import Tree
from phylo_dash.words import counted, first_few
from phylo_dash.work.fields import Between, Seed

AgeUnit = Literal["Ma", "ka", "years", "days", "time units"]
MOST_PERCENT_KEPT = 90
_ROOT_MOVED = (
    "The root has moved since its age was given. That age was kept, as the age of the ancestor of "
    "all the tips."
)


@dataclass(frozen=True)
class AgeFile:
    """The file that the ages came from, and how it is read."""

    title: str
    #: None once it cannot be read another way. After an edit its "root" may mean another split.
    data: bytes | None = field(default=None, repr=False)
    #: A table's columns, and whether the visitor gave them their roles.
    columns: tuple[Column, ...] = ()
    is_chosen: bool = False
    #: What a dated tree lent, and whether its intervals are taken as ranges.
    loan: str = ""
    intervals: bool = False

    def read(self, tree: Tree) -> Reading:
        chosen = as_chosen(self.columns) if self.is_chosen else None
        return read_age_file(self.data or b"", tree, columns=chosen, intervals=self.intervals)

    def with_roles(self, roles: Sequence[Role]) -> "AgeFile":
        columns = (
            replace(c, role=role, doubt="") for c, role in zip(self.columns, roles, strict=True)
        )
        return replace(self, columns=tuple(columns), is_chosen=True)


@dataclass(frozen=True)
class EarlierAges:
    entries: tuple[AgeEntry, ...] = ()
    aside: tuple[SetAside, ...] = ()
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()
    file: AgeFile | None = None


@dataclass(frozen=True)
class DatingSettings:
    entries: tuple[AgeEntry, ...] = ()
    #: The entries that this tree has no split for.
    aside: tuple[SetAside, ...] = ()
    #: How the entries' file was read.
    notes: tuple[str, ...] = ()
    #: Where the ages mean something other than was written. These stand beside the answer.
    cautions: tuple[str, ...] = ()
    #: Those four and `file` before their last change, for Undo.
    earlier: EarlierAges | None = None
    model: DatingModel = "varying"
    #: Rates set by hand, in the unit of the ages.
    rates: Rates | None = None
    #: Further keywords of `date_posterior`, from a program.
    options: tuple[tuple[str, Any], ...] = ()
    #: What ages count, on axes and in exports. Changing it converts no number.
    unit: AgeUnit = "Ma"
    #: For the checks: whether many ages are left out singly, and which own ages are kept.
    singly: bool = False
    percent_kept: Annotated[int, Between(0, MOST_PERCENT_KEPT)] = 10
    kept_seed: Seed = 0
    file: AgeFile | None = None

    @property
    def rows(self) -> tuple[AgeEntry, ...]:
        """The table that the user edits and saves: the entries, then those aside, switched off."""
        return (*self.entries, *(replace(item.entry, use=False) for item in self.aside))

    def _changed(self, **ages: Any) -> "DatingSettings":
        earlier = EarlierAges(self.entries, self.aside, self.notes, self.cautions, self.file)
        # Whoever changes the ages has seen where the root is.
        ages.setdefault("cautions", tuple(c for c in self.cautions if c != _ROOT_MOVED))
        return replace(self, earlier=earlier, **ages)

    def undone(self) -> "DatingSettings":
        """Before the last change to the ages; undone again, it is redone."""
        return self._changed(**vars(self.earlier)) if self.earlier else self

    def cleared(self) -> "DatingSettings":
        return self._changed(**vars(EarlierAges()))

    def with_entries(self, entries: tuple[AgeEntry, ...]) -> "DatingSettings":
        """With other entries. What is set aside stays so."""
        return self._changed(entries=entries)

    def with_reading(self, tree: Tree, reading: Reading) -> "DatingSettings":
        """With a file's ages in place of all others. Rows that name no split are set aside."""
        entries, aside = set_aside_unmatched(tree, reading.entries)
        if not entries:
            refuse_conflicts(
                [Conflict("No row names a split of this tree.")]
                + [Conflict(item.sentence) for item in aside]
            )
        return self._changed(
            entries=entries, aside=aside, notes=reading.notes, cautions=reading.cautions, file=None
        )

    def with_file(self, tree: Tree, file: AgeFile) -> "DatingSettings":
        """`with_reading` of a file, which is kept. A table's refusal is a `ColumnsError`."""
        reading = file.read(tree)
        try:
            settings = self.with_reading(tree, reading)
        except PhyloDashError as refusal:
            raise ColumnsError(str(refusal), reading.columns) from None
        data = file.data if reading.columns or reading.has_intervals else None
        return replace(
            settings, file=replace(file, data=data, columns=reading.columns, loan=reading.loan)
        )

    def with_file_reread(self, tree: Tree, file: AgeFile) -> "DatingSettings":
        """With the same file read another way. Ages that were typed or edited since stay."""
        loaded = set(self.file.read(tree).entries if self.file else ())
        own = tuple(entry for entry in self.entries if entry not in loaded)
        settings, find = self.with_file(tree, file), VertexNames(tree).find_or_none
        taken = set(map(find, own)) - {None}
        others = tuple(entry for entry in settings.entries if find(entry) not in taken)
        aside = tuple(item for item in self.aside if item.entry not in loaded)
        return replace(settings, entries=own + others, aside=settings.aside + aside)

    def with_rows(self, tree: Tree, rows: Sequence[AgeEntry]) -> "DatingSettings":
        """With an edited copy of `rows`. A row that was set aside stays so until it is changed."""
        was_aside = dict(zip(self.rows[len(self.entries) :], self.aside, strict=True))
        entries, unmatched = set_aside_unmatched(tree, [r for r in rows if r not in was_aside])
        aside = (*unmatched, *(was_aside[row] for row in rows if row in was_aside))
        return self._changed(entries=entries, aside=aside)

    def root_range(self, tree: Tree) -> tuple[float, float] | None:
        """The least and greatest age that the entries give the root; None if they give none."""
        return root_range(tree, self.entries)

    def root_age(self, tree: Tree) -> float | None:
        """The root's age, which Edge lengths shares; None unless it is one value above 0."""
        low, high = self.root_range(tree) or (0.0, 0.0)
        return low if 0 < low == high else None

    def with_root_age(self, tree: Tree, age: float | None) -> "DatingSettings":
        """With the root's age set to one value, or with that value taken away by None."""
        entries = with_root_age(tree, self.entries, age)
        return self if entries == self.entries else self.with_entries(entries)

    def for_another_tree(self, before: Tree, after: Tree) -> "DatingSettings":
        """Every age whose clade stands in `after` is kept, and the others are set aside."""
        entries, aside = carry_entries(before, after, self.entries, self.aside)
        cautions = self.cautions
        if _ROOT_MOVED not in cautions and self.root_range(before) and root_moved(before, after):
            cautions = (*cautions, _ROOT_MOVED)
        file = self.file and replace(self.file, data=None)
        return replace(
            self, entries=entries, aside=aside, cautions=cautions, earlier=None, file=file
        )


def carried_ages(before: DatingSettings, after: DatingSettings) -> str:
    """A sentence on what `for_another_tree` did with the ages; "" if there were none."""
    earlier = set(before.aside)
    lost = [item.entry.title for item in after.aside if item not in earlier]
    returned = len(before.aside) + len(lost) - len(after.aside)
    kept = len(after.entries) - returned
    parts = [f"kept {counted(kept, 'age')}"] if kept else []
    if returned:
        parts.append(f"brought back {counted(returned, 'age')}")
    if lost:
        parts.append(f"set aside {counted(len(lost), 'age')} ({first_few(lost)}); Dating says why")
    said = " and ".join(parts)
    return f"{said[0].upper()}{said[1:]}." if said else ""
