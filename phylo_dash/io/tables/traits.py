"""Reads a table or a NEXUS matrix of traits against the tips of a tree."""

import re
import warnings
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import TypeVar

from phylo_dash.arguments import is_whole
from phylo_dash.checked import CALLER, checked
from phylo_dash.core.traits.character import listed
from phylo_dash.errors import PhyloDashError
from phylo_dash.io.tables.cells import is_number
from phylo_dash.io.tables.encodings import decode_table
from phylo_dash.io.tables.frames import Frame
from phylo_dash.io.tables.grids import cell_text, is_workbook
from phylo_dash.io.tables.matrix import read_matrix
from phylo_dash.io.tables.name_column import TipOf, named_table, with_name_column
from phylo_dash.io.tables.spellings import Spellings, read_spellings
from phylo_dash.io.tables.table import Table, TableSource, read_table
from phylo_dash.io.text import load_bytes
from phylo_dash.io.trees.nexus import is_nexus
from phylo_dash.printing import prints_anywhere
from phylo_dash.tree import Tree
from phylo_dash.tree.lookup import listed as items_given
from phylo_dash.tree.names import NameIndex, name_key, near_misses
from phylo_dash.words import counted

#: A column's name, its place from 0 among the traits, or None for the only two-state column.
Column = str | int | None

_Value = TypeVar("_Value")


@dataclass(frozen=True, eq=False, repr=False)
class TraitTable:
    """A table whose rows have been matched to tips: the result of `read_trait_table`."""

    table: Table
    #: The heading of the column of names.
    name_column: str
    #: By row of the table, the name of its tip, or None.
    row_tips: tuple[str | None, ...]
    #: The tips that have no row.
    unmatched_tips: tuple[str, ...]
    match_case: bool = False
    keep: frozenset[str] = frozenset()
    #: The columns that could be taken as `name_column`.
    name_columns: tuple[str, ...] = ()
    #: Tips that have a row, but that `for_tree` left out.
    left_out: frozenset[str] = frozenset()
    _read: dict[str, Spellings] = field(default_factory=dict)

    @prints_anywhere
    def __repr__(self) -> str:
        return (
            f"<TraitTable: {counted(len(self.table.rows), 'row')}, named by “{self.name_column}”; "
            f"{counted(len(self.unmatched_rows), 'row')} and "
            f"{counted(len(self.unmatched_tips), 'tip')} unmatched; traits {listed(self.columns)}>"
        )

    @cached_property
    def columns(self) -> tuple[str, ...]:
        """The headings of the traits."""
        return tuple(name for name in self.table.columns if name != self.name_column)

    @cached_property
    def unmatched_rows(self) -> tuple[tuple[int, str], ...]:
        """The line and the name of each row that has no tip."""
        names = self.table.cells(self.table.columns.index(self.name_column))
        rows = zip(self.table.lines, names, self.row_tips, strict=True)
        return tuple((line, name) for line, name, tip in rows if tip is None)

    @cached_property
    def suggestions(self) -> dict[str, str]:
        """For an unmatched row's name, an unmatched tip that is spelled nearly so. Nothing is
        applied until it is passed to `read_trait_table` as `rename`."""
        return near_misses((name for _, name in self.unmatched_rows), self.unmatched_tips)

    @cached_property
    def state_counts(self) -> dict[str, int]:
        """By trait, how many states the matched rows show."""
        return {name: len(set(self._spelled(name)) - {None}) for name in self.columns}

    def is_numeric(self, column: Column) -> bool:
        """Whether every known value of the column is a number."""
        states = set(self._spelled(self.heading(column))) - {None}
        return bool(states) and all(is_number(state) for state in states if state)

    def states(self, column: Column = None) -> dict[str, str]:
        """Each tip's state, under its commonest spelling. Unknown tips are left out."""
        heading = self.heading(column)
        return self._by_tip(heading, self._spelled(heading))

    def numbers(self, column: Column = None) -> dict[str, float]:
        """Each tip's value in a numeric column."""
        heading = self.heading(column)
        blank = ("",) * len(self.table.columns)
        rows = zip(self.table.rows, self._spelled(heading), strict=True)
        known = replace(self.table, rows=tuple(row if state else blank for row, state in rows))
        return self._by_tip(heading, known.numbers(self.table.columns.index(heading)))

    def notes(self, column: Column = None) -> list[str]:
        """Which cells of the column were taken as unknown, and which were merged by case."""
        return self.spellings(column).notes()

    def spellings(self, column: Column = None) -> Spellings:
        """How the cells of the column are read. Rows with no tip play no part."""
        heading = self.heading(column)
        if heading not in self._read:
            cells = self.table.cells(self.table.columns.index(heading))
            counts = Counter(cell for cell, tip in zip(cells, self.row_tips, strict=True) if tip)
            self._read[heading] = read_spellings(counts, match_case=self.match_case, keep=self.keep)
        return self._read[heading]

    def for_tree(self, tree: Tree) -> "TraitTable":
        """The table, read just as it was, for those of its tips that remain in `tree`."""
        remaining = set(tree.tip_names)
        unmatched = tuple(tip for tip in self.unmatched_tips if tip in remaining)
        gone = frozenset(tip for tip in self.row_tips if tip and tip not in remaining)
        return replace(self, unmatched_tips=unmatched, left_out=gone)

    def heading(self, column: Column) -> str:
        """The heading of a column that is given by name, by place, or not at all."""
        columns = self.columns
        if isinstance(column, str) and column in columns:
            return column
        if column is None:
            binary = (name for name in columns if self.state_counts[name] == 2)
            found = list(columns if len(columns) == 1 else binary)
        elif isinstance(column, str):
            keys = (name_key(column), f"character {column}")
            found = [name for name in columns if name_key(name) in keys]
        else:
            found = [name for place, name in enumerate(columns) if is_whole(column, place, place)]
        if len(found) != 1:
            problem = "Name a column" if column is None else f"No trait is called “{column}”"
            raise PhyloDashError(f"{problem}. The table has {listed(columns, most=20)}.")
        return found[0]

    def _spelled(self, heading: str) -> list[str | None]:
        """By row, its state; None if that is unknown or the row has no tip."""
        cells = self.table.cells(self.table.columns.index(heading))
        state, rows = self.spellings(heading).state, zip(cells, self.row_tips, strict=True)
        return [state.get(cell) if tip and tip not in self.left_out else None for cell, tip in rows]

    def _by_tip(self, heading: str, values: Sequence[_Value | None]) -> dict[str, _Value]:
        first: dict[str, tuple[int, _Value]] = {}
        clashes = []
        for line, tip, value in zip(self.table.lines, self.row_tips, values, strict=True):
            if tip is not None and value is not None:
                earlier, other = first.setdefault(tip, (line, value))
                if other != value:
                    clashes.append(
                        f"“{tip}” is “{other}” on line {earlier} but “{value}” on line {line}"
                    )
        if clashes:
            more = f"; and {len(clashes) - 5:,} more" if len(clashes) > 5 else ""
            raise PhyloDashError(
                f"Rows contradict each other in column “{heading}”: {'; '.join(clashes[:5])}{more}."
            )
        return {tip: value for tip, (_, value) in first.items()}


@checked
def read_trait_table(
    source: TableSource,
    tree: Tree,
    *,
    rename: Mapping[str, str] | None = None,
    name_column: str | None = None,
    match_case: bool = False,
    keep: Collection[str] = (),
    encoding: str | None = None,
) -> TraitTable:
    """Read a table of traits, and match its rows to the tips.

    The time is linear in the cells. See docs/tables.md.

    Parameters
    ----------
    source
        A CSV, TSV, Excel or NEXUS file (a path, bytes or an open file), or a DataFrame, a Series or
        a mapping.
    tree
        Its tips' names match whatever their case, quotes, underscores and Open Tree suffixes.
    rename
        Maps other names in the table to their tips.
    name_column
        By default the column, or pair of genus and species, that matches the most tips.
    match_case
        Without it, `Bite` and `bite` are one state.
    keep
        Codes such as `NA` or `-999`, and ambiguous states such as `0&1`, are unknown unless they
        are listed here.
    encoding
        Replaces a guess at that of a file that is not UTF-8.

    Returns
    -------
    TraitTable
        `columns`; `states(column)`, `numbers(column)` and `notes(column)`; and `unmatched_tips`,
        `unmatched_rows` and `suggestions`.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> tree = read_tree(b"((Pan_paniscus,Homo_sapiens),Mus_musculus);")
    >>> table = read_trait_table(b"Genus,Species,kg\\nPan,paniscus,40\\nMus,musculus,-999", tree)
    >>> table.numbers("kg"), table.unmatched_tips
    ({'Pan_paniscus': 40.0}, ('Homo_sapiens',))
    >>> table.notes("kg")
    ['Missing values, taken as unknown: “-999” (1 row).']
    """
    tip_of = _matcher(tree, rename)
    kept = frozenset(map(cell_text, items_given(keep, keys=(), what="cell")))
    table, rivals = with_name_column(_read(source, tree, tip_of, encoding), tip_of, name_column)
    key = table.key_column or 0
    row_tips = tuple(map(tip_of, table.cells(key)))
    matched = set(row_tips) - {None}
    if not matched:
        raise _no_match(table, tree)
    if len(table.columns) < 2:
        raise PhyloDashError("The table has only names. It needs a second column, with the states.")
    if len(matched) == 1 and len(set(map(tip_of, table.rows[0])) - {None}) > 2:
        raise PhyloDashError("The names run across this table. It needs a row for each tip.")
    unmatched = tuple(tip for tip in dict.fromkeys(tree.tip_names) if tip not in matched)
    return TraitTable(
        table, table.columns[key], row_tips, unmatched, bool(match_case), kept, tuple(rivals)
    )


def _matcher(tree: Tree, rename: Mapping[str, str] | None) -> TipOf:
    if rename is not None and not hasattr(rename, "items"):
        raise PhyloDashError("rename must map names in the table to tips, as a dict does.")
    index = NameIndex(tree.tip_names)
    renamed = {} if rename is None else {str(old): str(new) for old, new in rename.items()}

    @cache
    def tip_of(name: str) -> str | None:
        places = index.find(renamed.get(name, name))
        # One blank in a column of numbers makes pandas write the others as 4.0.
        if not places and re.fullmatch(r"\d+\.0", name):
            places = index.find(name.removesuffix(".0"))
        tips = {tree.tip_names[place] for place in places}
        return tips.pop() if len(tips) == 1 else None

    return tip_of


def _read(source: TableSource, tree: Tree, tip_of: TipOf, encoding: str | None) -> Table:
    if not isinstance(source, Frame):
        source = load_bytes(source)
        if not is_workbook(source):
            text, guess = decode_table(source, encoding, lambda cell: bool(tip_of(cell)))
            if text.lstrip().startswith("(") and text.rstrip().endswith(";"):
                raise PhyloDashError("This looks like a tree, not a table of traits.")
            if is_nexus(text.lstrip()):
                return replace(read_matrix(text), guessed_encoding=guess)
    return named_table(
        lambda recognise: read_table(source, recognise=recognise, encoding=encoding), tree, tip_of
    )


def _no_match(table: Table, tree: Tree) -> PhyloDashError:
    cells = [cell for row in table.rows[:20] for cell in row[:20] if cell]
    close = next(iter(near_misses(cells, tree.tip_names).items()), None)
    hint = f" “{close[0]}” comes close to the tip “{close[1]}”." if close else ""
    return PhyloDashError(
        f"No name in the table matches a tip of this tree. The tips are "
        f"{listed(tree.tip_names, most=3)}; the table starts with "
        f"{listed([cell[:40] for cell in cells[:3]]) or 'no rows'}.{hint}"
    )


@checked
def read_traits(
    source: TableSource,
    tree: Tree,
    column: Column = None,
    *,
    name_column: str | None = None,
    match_case: bool = False,
    keep: Collection[str] = (),
    encoding: str | None = None,
) -> dict[str, str]:
    """One column of a table of traits, in time linear in the cells.

    A warning tells of unusual missing-value codes, ambiguous states, and spellings merged by case.

    Parameters
    ----------
    source, tree, name_column, match_case, keep, encoding
        As in `read_trait_table`, which also tells which tips and rows found no match.
    column
        A heading or a place from 0. It may be left out if only one column has two states.

    Returns
    -------
    dict
        From the tips' names to states, which are text. Unknown tips are left out.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> table = b"Species;Diet\\npan paniscus;Fruit\\nHomo;?\\nGorilla;leaves"
    >>> read_traits(table, read_tree(b"((Pan_paniscus,Homo),Gorilla);"), "diet")
    {'Pan_paniscus': 'Fruit', 'Gorilla': 'leaves'}
    """
    table = read_trait_table(
        source, tree, name_column=name_column, match_case=match_case, keep=keep, encoding=encoding
    )
    for note in table.spellings(column).notes(usual=False):
        warnings.warn(note, stacklevel=CALLER)
    return table.states(column)
