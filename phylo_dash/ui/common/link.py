"""A visitor's work as URL parameters, and back.

A link has a base, which is an example's name or the token of work that the server holds. The
selection and the simple settings (see `work.fields`) are spelled out after it, so a link to an
example lasts unless it needs an edit, a table or a list.
"""

import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path

from phylo_dash.cli import FILE_VARIABLE
from phylo_dash.examples import DEFAULT_EXAMPLE, EXAMPLES
from phylo_dash.io.text import load_bytes
from phylo_dash.project.read import opened
from phylo_dash.ui.common.text import tell_next
from phylo_dash.ui.server.shelf import linked
from phylo_dash.work.fields import Between, OneOf, as_text, simple_fields
from phylo_dash.work.selection import Selection, first_pair
from phylo_dash.work.work import SECTIONS, Work, example_work

EXPIRED = (
    "This link has expired: the server holds an uploaded tree only for a day, while it has room, "
    "and until it restarts. Please load the file, or your saved project, on the Tree page."
)
#: Parameters that go by another name than "section.field".
_SHORT_NAMES = {"ranks.soft": "soft", "ranks.model": "model", "timing.basis": "basis"}
_SELECTION = {"v": "node", "u": "other", "clade": "focus"}


@cache
def at_start() -> Work:
    """What a new visitor sees: the file named on the command line, or else the default example."""
    if named := os.environ.get(FILE_VARIABLE):
        return opened(load_bytes(named), Path(named).name)
    return example_work(DEFAULT_EXAMPLE)


def names(work: Work) -> set[str]:
    """Every parameter that a link may have."""
    return {"tree", "example", *_SELECTION, *(name for name, *_ in _settings(work))}


def read(parameters: Mapping[str, str]) -> Work | None:
    """The work that a link stands for. What is wrong with it is told at the top of the page."""
    work = _base(parameters)
    if work is None:
        return None
    tree = work.tree
    nodes, vertices = Between(0, tree.num_nodes - 1), Between(0, tree.num_interior - 1)
    selection = [
        (name, "selection", field, nodes if field == "node" else vertices)
        for name, field in _SELECTION.items()
    ]
    for name, section, field, allowed in [*selection, *_settings(work)]:
        if name not in parameters:
            continue
        value = allowed.read(parameters[name])
        if value is None:
            tell_next(f"This link's “{name}={parameters[name][:20]}” is not possible; left out.")
        else:
            work = work.changed(section, **{field: value})
    return work


def parameters(work: Work, token: Callable[[Work, str], str]) -> dict[str, str]:
    """The link to `work`. If it needs one, `token(state, place)` has the server hold a state."""
    base, start = _unspelled(work), at_start()
    if example := lasting_example(work):
        found = {"example": example}
    # With no base, a link could not take back a setting that a project on the command line has.
    elif base == _unspelled(start) and _spelled(start).keys() == {"v", "u"}:
        found = {}
    else:
        found = {"tree": token(base, _place(work))}
    return found | _spelled(work)


def lasting_example(work: Work) -> str | None:
    """The example, if its name and what a link spells out are all that there is to `work`."""
    example = work.source.example
    return example if example and _unspelled(work) == _unspelled(example_work(example)) else None


def _place(work: Work) -> str:
    """What tells a browser's history one tree from another, with or without a token."""
    if work.source.example and not work.edits:
        return work.source.example
    return "" if work.tree is at_start().tree else work.tree_id


def _spelled(work: Work) -> dict[str, str]:
    found = {name: str(getattr(work.selection, field)) for name, field in _SELECTION.items()}
    if not work.selection.focus:
        del found["clade"]
    # An example may open with a setting that is not the default.
    opening = example_work(work.source.example) if work.source.example else work
    for name, section, field, _ in _settings(work):
        settings = getattr(work, section)
        value, default = getattr(settings, field), getattr(type(settings), field)
        if value != default or value != getattr(getattr(opening, section), field):
            found[name] = as_text(value)
    return found


def _settings(work: Work) -> Iterator[tuple[str, str, str, Between | OneOf]]:
    """Each simple setting's parameter, section, field and allowed values."""
    for section in SECTIONS:
        for field, allowed in simple_fields(getattr(work, section)).items():
            name = f"{section}.{field}"
            yield _SHORT_NAMES.get(name, name), section, field, allowed


def _unspelled(work: Work) -> Work:
    """`work` without all that a link spells out."""
    plain = {}
    for section in SECTIONS:
        settings = getattr(work, section)
        defaults = {name: getattr(type(settings), name) for name in simple_fields(settings)}
        plain[section] = replace(settings, **defaults)
    return replace(work, selection=Selection(0, 0), **plain)


def _base(parameters: Mapping[str, str]) -> Work | None:
    if "tree" in parameters:
        if held := linked(parameters["tree"]):
            return replace(held, selection=Selection(*first_pair(held.tree)))
        tell_next(EXPIRED)
        return None
    if "example" in parameters:
        key = parameters["example"]
        if key in EXAMPLES:
            return example_work(key)
        tell_next(f"This link asks for an example called “{key[:80]}”, but there is none.")
        return None
    return at_start()
