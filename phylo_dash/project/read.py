"""Opens a project file."""

import json
import os
from base64 import b64decode
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any

from phylo_dash import progress
from phylo_dash.checked import checked
from phylo_dash.computing import Memo
from phylo_dash.core.dating.bounds import Age
from phylo_dash.errors import PhyloDashError
from phylo_dash.io import limits, text
from phylo_dash.io.projects import FORMAT, is_project
from phylo_dash.known_ages.entries import match_ages
from phylo_dash.printing import prints_anywhere
from phylo_dash.project.json_values import DamagedError, Decoder, as_list, as_object, unknown
from phylo_dash.project.outline import list_lengths
from phylo_dash.project.trees import StoredTrees, decoded_tree
from phylo_dash.project.write import MOST_EDITS, SUFFIX, VERSION, check_edit_count
from phylo_dash.tree import Tree
from phylo_dash.words import counted
from phylo_dash.work.fields import Between
from phylo_dash.work.other_trees import OtherTrees, within_limits
from phylo_dash.work.selection import Selection, first_pair
from phylo_dash.work.source import Source, file_source
from phylo_dash.work.work import PARTS, Edit, Work

_MEMBERS = {
    *("format", "version", "saved_by", "title", "credit"),
    *("work", "files", "sources", "trees"),
}
_NO_FORMAT = f"is not a JSON object whose format is “{FORMAT}”"


@dataclass(frozen=True, eq=False, repr=False)
class Project:
    """What "Save project" saved; see `read_project`."""

    #: All of it, as the dashboard and the report take it.
    work: Work
    #: The tree after each edit, in the file's order.
    edited: tuple[Tree, ...]
    #: The tables that were uploaded, byte for byte.
    files: tuple[bytes, ...]
    #: Each file of other trees that any step of the work has, with its `title` and `trees`.
    other_files: tuple[OtherTrees, ...] = ()

    @prints_anywhere
    def __repr__(self) -> str:
        edits = counted(len(self.work.edits), "edit")
        return f"<Project {self.work.source.title!r}: {self.tree.num_tips} tips, {edits}>"

    @property
    def tree(self) -> Tree:
        """The tree that was being analysed, after its edits."""
        return self.work.tree

    @property
    def trees(self) -> Sequence[Tree]:
        """All the trees of the file that was loaded, without edits."""
        return self.work.source.trees

    @property
    def sources(self) -> list[Tree]:
        """The other trees that Check compares `tree` with, as `source_support` takes them."""
        return [tree for file in self.work.check.sources for tree in file.trees]

    @cached_property
    def ages(self) -> dict[int, Age]:
        """By vertex of `tree`, the ages in use, as `date_posterior` takes them."""
        return dict(match_ages(self.tree, self.work.dating.entries).ages)

    @cached_property
    def traits(self) -> dict[str, str]:
        """By tip, the state from the chosen column or from the painted clades."""
        from phylo_dash.analyses.traits import Traits  # Here, since it loads Plotly.

        coded = Traits(self.work, Memo()).coded()
        return dict(coded.traits) if coded else {}


@checked
def read_project(source: text.Source) -> Project:
    """The work in a file that the dashboard's "Save project" wrote.

    The file is plain data, and nothing in it is run. The time and memory are in proportion to the
    nodes of all its trees.

    Parameters
    ----------
    source
        A path, an open file or the file's bytes. A damaged file, or one of a newer version, is
        refused.

    Returns
    -------
    Project
        `tree`, with its edits; `ages`, by vertex, for `date_posterior`; `traits`, by tip, for
        `state_edge_lengths`; `sources`, the other trees of Check; and `trees`, the whole sample.
        Ages, traits and sources are empty where none were entered.

    Examples
    --------
    >>> from phylo_dash.project.write import write_project
    >>> from phylo_dash.work.work import example_work
    >>> project = read_project(write_project(example_work("sunfish")))
    >>> project.tree.num_tips, project.ages, sorted(set(project.traits.values()))
    (28, {}, ['non', 'pisc'])
    """
    data = text.load_bytes(source)
    if not is_project(data):
        raise PhyloDashError(
            "This is not a phylo-dash project, or its start is damaged. A tree file opens with "
            "read_tree."
        )
    name = Path(source).name if isinstance(source, str | os.PathLike) else f"my{SUFFIX}"
    return _project(data, name)


def opened(data: bytes, name: str) -> Work:
    """The work in a project file, or else new work on a tree file."""
    data = text.load_bytes(data)
    if is_project(data):
        return _project(data, name).work
    if name.lower().endswith(SUFFIX):
        raise DamagedError("it", _NO_FORMAT if data.strip() else "is empty")
    return Work.opening(file_source(data, name))


def _project(data: bytes, name: str) -> Project:
    stored, decode = _members(data), Decoder().decoded
    listed = as_list(stored.get("trees"), "trees")
    limits.check_tree_count(len(listed))
    if not listed:
        raise DamagedError("it", "holds no tree")
    trees = [
        decode(tree, str, f"trees[{at}]") if isinstance(tree, str) else _tree(tree, f"trees[{at}]")
        for at, tree in enumerate(listed)
    ]
    source = Source(
        decode(stored.get("title"), str, "title"),
        StoredTrees(trees),
        repr(name),
        credit=decode(stored.get("credit"), tuple[str, ...], "credit"),
        is_project=True,
    )
    reader = _WorkReader(source, _files(stored.get("files")), stored.get("sources", []))
    histories = enumerate(as_list(stored.get("work"), "work"))
    works = [reader.work(history, f"work[{at}]") for at, history in histories]
    if not works or len({work.index for work in works}) < len(works):
        raise DamagedError("work", "is empty, or holds one tree's work twice")
    work = replace(works[0], on_other_trees=tuple(works[1:]))
    return Project(work, tuple(reader.edited), reader.files, reader.sources)


def _members(data: bytes) -> dict[str, Any]:
    """The file's JSON object, if it is of a version that is known."""
    expected, seen = max(data.count(b'"tip_names"'), 1), 0
    # Parsing millions of trees would take gigabytes, so they are counted first.
    limits.check_tree_count(expected - MOST_EDITS - limits.MAX_SOURCES)
    if data.count(b",") >= limits.MAX_TREES:
        for length in list_lengths(data):
            limits.check_tree_count(length)

    def tree_or_object(value: dict[str, Any]) -> object:
        """Trees are made as they are met, since as lists a sample takes many times the memory."""
        nonlocal seen
        if not isinstance(value.get("tip_names"), list):
            return value
        seen += 1
        progress.report(seen / expected)
        try:
            return decoded_tree(value, "a tree")
        except PhyloDashError:
            # `_tree` refuses it once the version is known, and can say which tree it is.
            return value

    try:
        stored = as_object(json.loads(data, object_hook=tree_or_object), "its outline")
    except PhyloDashError:
        raise
    except json.JSONDecodeError as error:
        place = f"line {error.lineno:,}, column {error.colno:,}"
        raise DamagedError("its JSON", f"is broken or cut short at {place}") from None
    except UnicodeError:
        raise DamagedError("its text", "is not UTF-8; if you edited it, save it as that") from None
    except (ValueError, RecursionError):
        raise DamagedError("its text", "cannot be read as JSON") from None
    version = stored.get("version")
    if stored.get("format") != FORMAT:
        raise DamagedError("it", _NO_FORMAT)
    if type(version) is not int or not 0 < version < 10**6:
        raise DamagedError("its version", "is missing, or is not a whole number such as 1")
    if version > VERSION:
        raise PhyloDashError(
            f"This project file is of version {version}, from a newer release of phylo-dash; this "
            f"release opens up to version {VERSION}. Please update phylo-dash."
        )
    _check_names(stored, _MEMBERS, "its outline")
    return stored


def _check_names(stored: dict[str, Any], known: set[str], where: str) -> None:
    if strange := stored.keys() - known:
        raise unknown(where, min(strange))


def _tree(value: Any, where: str) -> Tree:
    return value if isinstance(value, Tree) else decoded_tree(value, where)


def _files(value: Any) -> tuple[bytes, ...]:
    listed = as_list(value, "files")
    try:
        return tuple(b64decode(each, validate=True) for each in listed)
    except (ValueError, TypeError):
        raise DamagedError("files", "holds something that is not base64") from None


class _WorkReader:
    """Makes the work on each tree, with Python that gets its trees and tables from the project."""

    def __init__(self, source: Source, files: tuple[bytes, ...], sources: Any) -> None:
        self.source, self.files = source, files
        self.edited: list[Tree] = []
        self._python = f"phylo_dash.read_project({source.python})"
        listed = enumerate(as_list(sources, "sources"))
        self.sources = tuple(self._other_trees(file, place) for place, file in listed)

    def _other_trees(self, file: Any, place: int) -> OtherTrees:
        where = f"sources[{place}]"
        _check_names(as_object(file, where), {"title", "trees"}, where)
        listed = as_list(file.get("trees"), f"{where}.trees")
        if not listed:
            raise DamagedError(where, "holds no tree")
        return OtherTrees.of(
            Decoder().decoded(file.get("title"), str, f"{where}.title"),
            [_tree(tree, f"{where}.trees[{at}]") for at, tree in enumerate(listed)],
            f"sources += {self._python}.other_files[{place}].trees",
        )

    def work(self, history: Any, where: str) -> Work:
        _check_names(as_object(history, where), {"index", "steps"}, where)
        places = Annotated[int, Between(0, len(self.source.trees) - 1)]
        index = Decoder().decoded(history.get("index"), places, f"{where}.index")
        steps = as_list(history.get("steps"), f"{where}.steps")
        if not steps:
            raise DamagedError(f"{where}.steps", "is empty")
        check_edit_count(len(self.edited) + len(steps) - 1)
        try:
            work = Work.on(self.source, index)
        except PhyloDashError:
            raise DamagedError(f"trees[{index}]", "is in use, and is no tree") from None
        for at, step in enumerate(steps):
            place = f"{where}.steps[{at}]"
            known = {*PARTS, "edit", "tree"} if at else {*PARTS}
            _check_names(as_object(step, place), known, place)
            work = self._with_parts(self._edited(work, step, place) if at else work, step, place)
        return work

    def _edited(self, before: Work, step: dict[str, Any], where: str) -> Work:
        tree = _tree(step.get("tree"), f"{where}.tree")
        what = Decoder().decoded(step.get("edit"), str, f"{where}.edit")
        edit = Edit(what, f"tree = {self._python}.edited[{len(self.edited)}]")
        self.edited.append(tree)
        edits = (*before.edits, edit)
        return Work(self.source, tree, Selection(*first_pair(tree)), before.index, edits, before)

    def _with_parts(self, work: Work, step: dict[str, Any], where: str) -> Work:
        decode = Decoder(work.tree, self.files, f"{self._python}.files", self.sources).decoded
        parts = {
            name: decode(step[name], type(getattr(work, name)), f"{where}.{name}")
            for name in PARTS
            if name in step
        }
        work = replace(work, **parts)
        within_limits(work.check.sources)
        return work
