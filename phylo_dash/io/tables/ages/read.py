"""Tells the formats of ages apart, and matches a file's rows to the tree."""

import io
import re
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Literal

import pandas as pd

from phylo_dash.checked import CALLER, checked
from phylo_dash.core.dating.bounds import Age, age_conflicts, refuse_conflicts
from phylo_dash.errors import PhyloDashError
from phylo_dash.io.tables.ages.commands import read_r8s, read_treepl
from phylo_dash.io.tables.ages.dated import read_dated
from phylo_dash.io.tables.ages.dates import read_dates
from phylo_dash.io.tables.ages.mcmctree import is_newick, read_mcmctree
from phylo_dash.io.tables.ages.objects import read_mapping, read_pandas
from phylo_dash.io.tables.ages.reading import MOST_ENTRIES, Reading
from phylo_dash.io.tables.ages.roles import Chosen, Column, ColumnsError, as_chosen
from phylo_dash.io.tables.ages.table_rows import read_age_table
from phylo_dash.io.tables.frames import Frame
from phylo_dash.io.tables.grids import is_workbook
from phylo_dash.io.text import Source, decode_with_guess, load_bytes
from phylo_dash.io.trees.read import read_trees
from phylo_dash.known_ages.entries import AgeEntry, VertexNames, match_ages
from phylo_dash.known_ages.set_aside import set_aside_unmatched
from phylo_dash.tree import Tree
from phylo_dash.words import counted

AgeSource = Source | Frame | Tree

_MOST_SKIPPED_NAMED = 10
_NEXUS_OR_XML = re.compile(r"(?i)\s*(#NEXUS|<\?xml|<beast|<phyloxml|<nex)")


@checked
def read_ages(
    source: AgeSource,
    tree: Tree,
    unmatched: Literal["refuse", "skip"] = "refuse",
    *,
    columns: Chosen | None = None,
    intervals: bool = False,
) -> dict[int, Age]:
    """The known ages of `tree`'s splits, from a table, a dating program's file or a dated tree.

    docs/ages.md gives the rules. Where a column's job is only guessed, or soft bounds become hard,
    there is a warning. The cost is linear in the file and the tree, plus the tree's depth for each
    row of tips.

    Parameters
    ----------
    source
        A table (BLADJ's `ages`, or calibrations as papers print them); a file of treePL, r8s,
        IQ-TREE, LSD2 or MCMCTree; or a dated tree, which lends its ages as in `borrow_ages`. It
        comes as a path, bytes, an open file, a dict, a DataFrame, a Series or a Tree.
    tree
        The tree whose splits are meant.
    unmatched
        "refuse" a row that names no split, or "skip" it with a warning.
    columns
        What a table's columns are, in place of any guess. The keys are "clade", "age", "min", "max"
        and the rarer roles of docs/ages.md. A value is a heading or a place from 0, or a list of
        them, as for two columns of tips. Other columns are not read.
    intervals
        Take a dated tree's intervals as ranges, in place of its ages.

    Returns
    -------
    dict
        From vertices to an age or a (minimum, maximum), ready for `date_tree`. Ages that conflict
        are refused by name.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> read_ages(b"root 10\\na b 3 4", read_tree(b"((a,b),c);"))
    {0: 10.0, 1: (3.0, 4.0)}
    >>> table = b"nodo,desde,hasta\\nroot,8,9"
    >>> read_ages(table, read_tree(b"((a,b),c);"), columns={"clade": 0, "min": 1, "max": "hasta"})
    {0: (8.0, 9.0)}
    """
    if unmatched not in ("refuse", "skip"):
        raise PhyloDashError(f"unmatched must be “refuse” or “skip”, not {unmatched!r}.")
    try:
        reading = read_age_file(source, tree, columns=columns, intervals=intervals)
    except ColumnsError as refusal:
        raise PhyloDashError(
            f"{refusal} {_way_out(refusal.columns)}"
            if refusal.columns and not columns
            else str(refusal)
        ) from None
    doubts = {column.doubt for column in reading.columns}
    entries = reading.entries
    cautions = [f"{c} {_way_out(reading.columns)}" if c in doubts else c for c in reading.cautions]
    if unmatched == "skip":
        entries, aside = set_aside_unmatched(tree, entries)
        if aside:
            lines = [item.sentence for item in aside[:_MOST_SKIPPED_NAMED]]
            if rest := aside[_MOST_SKIPPED_NAMED:]:
                lines.append(f"Also {', '.join(item.entry.title for item in rest)}.")
            if not entries:
                raise PhyloDashError("\n".join(["No row names a split of this tree.", *lines]))
            heading = f"Left out {counted(len(aside), 'row')} that the tree has no split for:"
            cautions.append("\n".join([heading, *lines]))
    for caution in cautions:
        warnings.warn(caution, stacklevel=CALLER)
    matched = match_ages(tree, entries)
    # The molecular clock needs no age for the root, and the other ways of dating ask for it.
    rootless = age_conflicts(tree, {})
    refuse_conflicts([conflict for conflict in matched.conflicts if conflict not in rootless])
    return matched.ages


def _way_out(columns: Sequence[Column]) -> str:
    chosen = as_chosen(column for column in columns if column.role != "unread")
    short = {role: headings if headings[1:] else headings[0] for role, headings in chosen.items()}
    return f"To confirm or change the guess, give columns={short}."


def read_age_entries(source: AgeSource, tree: Tree) -> tuple[tuple[AgeEntry, ...], tuple[str, ...]]:
    """The entries of `read_age_file`, and its cautions and notes together."""
    reading = read_age_file(source, tree)
    return reading.entries, (*reading.cautions, *reading.notes)


def read_age_file(
    source: AgeSource, tree: Tree, *, columns: Chosen | None = None, intervals: bool = False
) -> Reading:
    """Every row of a file of ages, whether or not it fits the tree. `columns` makes it a table."""
    names = VertexNames(tree)
    if columns is not None and (
        isinstance(source, Mapping | Tree) or not isinstance(columns, Mapping)
    ):
        raise PhyloDashError("columns is a dict from roles to headings, and is only for a table.")
    if isinstance(source, Tree):
        reading = read_dated([source], tree, intervals=intervals)
    elif isinstance(source, Mapping):
        reading = read_mapping(source, tree)
    elif isinstance(source, pd.DataFrame | pd.Series):
        reading = read_pandas(source, names, columns)
    else:
        data = load_bytes(source)
        is_table = columns is not None or is_workbook(data)
        other = None if is_table else _read_program_file(data, names, intervals=intervals)
        reading = other or read_age_table(data, names, columns)
    if not reading.entries:
        raise ColumnsError(
            " ".join(["No split is given an age.", *reading.notes[:3]]), reading.columns
        )
    if len(reading.entries) > MOST_ENTRIES:
        raise PhyloDashError(f"There are more than {MOST_ENTRIES:,} ages, which is the limit.")
    return reading


def _read_program_file(data: bytes, names: VertexNames, *, intervals: bool) -> Reading | None:
    """Each of these readers gives None for a text that is not in its format."""
    text, guessed = decode_with_guess(data)
    text = io.StringIO(text, newline=None).read()
    reading = (
        read_r8s(text, names)
        or read_treepl(text)
        or read_mcmctree(text, names)
        or read_dates(text, names)
    )
    if reading and guessed:
        note = f"The file is not UTF-8, and was read as {guessed}."
        return replace(reading, notes=(*reading.notes, note))
    if reading or not (_NEXUS_OR_XML.match(text) or is_newick(text)):
        return reading
    try:
        return read_dated(read_trees(data), names.tree, intervals=intervals)
    except PhyloDashError as refusal:
        lacks = "This is a tree with no calibrations, such as MCMCTree's '>6<8' or 'B(6,8)'."
        if _NEXUS_OR_XML.match(text):
            lacks = "The file has no r8s block, and the priors of MrBayes and BEAST are not read."
        raise PhyloDashError(f"{refusal} {lacks}") from None
