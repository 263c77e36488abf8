"""The visitor's work, and the only way to change it.

Every change also goes to the tree's place on the visitor's shelf, which outlasts a reload.
"""

import re
import secrets
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any
from weakref import ref

import streamlit as st

from phylo_dash.project.read import opened
from phylo_dash.tree import Tree
from phylo_dash.ui.common import link
from phylo_dash.ui.common.text import tell_next
from phylo_dash.ui.server import cache, process
from phylo_dash.ui.server.cache import working
from phylo_dash.ui.server.shelf import TREES_PER_VISITOR, Kept, Shelf, is_alike
from phylo_dash.work.source import Source
from phylo_dash.work.work import Work, example_work, new_id

COOKIE = "phylo_dash_visitor"
_WORK, _KEPT, _SHELF, _MOVE = "_work", "_kept", "_shelf", "_move"
_COUNTDOWNS = "_countdowns"


def current() -> Work:
    """The visitor's work. On a first visit it comes from the URL."""
    if is_new():
        _open_link(st.query_params)
    work: Work = st.session_state[_WORK]
    cache.source_in_use.set(ref(work.source))
    return work


def is_new() -> bool:
    """Whether this tab has no work yet."""
    return _WORK not in st.session_state


def shelf() -> Shelf:
    """The visitor's trees. A cookie finds them again after a reload, or in another tab."""
    if _SHELF not in st.session_state:
        known = re.fullmatch("[0-9a-f]{32}", _cookie())
        st.session_state[_SHELF] = Shelf.of(known[0] if known else secrets.token_hex(16))
    found: Shelf = st.session_state[_SHELF]
    return found


def _cookie() -> str:
    return str(st.context.cookies.get(COOKIE, ""))


def kept() -> Kept:
    """The work's place on the shelf.

    If another tab has changed or removed it, this tab's work gets a place of its own, so that
    neither overwrites the other.
    """
    work, place = current(), st.session_state[_KEPT]
    if place not in shelf().trees or not (place.work is work or is_alike(place.work, work)):
        _add(work, place.saved)
    found: Kept = st.session_state[_KEPT]
    return found


def is_saved(place: Kept) -> bool:
    """Whether a file or a lasting link would give this work again if the server forgot it."""
    if place.saved and is_alike(place.work, place.saved):
        return True
    return link.lasting_example(place.work) is not None


def show(work: Work) -> None:
    """Replace the work by a later state of it."""
    switch(kept(), work)


def switch(place: Kept, work: Work | None = None) -> None:
    """Turn to one of the visitor's trees, as it was left or else in the state `work`."""
    if work and work.tree is not place.work.tree:
        st.session_state[_MOVE] = place.work, work
    place.work = work or place.work
    shelf().use(place)
    st.session_state[_KEPT], st.session_state[_WORK] = place, place.work


def last_move() -> tuple[Work, Work] | None:
    """The work just before and after it came to this tree, by an edit, Undo or another pick."""
    move: tuple[Work, Work] | None = st.session_state.get(_MOVE)
    return move if move and move[1].tree_id == current().tree_id else None


def change(section: str, **values: Any) -> None:
    """Replace some fields of one section of the work, as in `change("ranks", soft=True)`."""
    show(current().changed(section, **values))


def edit(what: str, function: Callable[..., Tree], *args: Any, **kwargs: Any) -> None:
    """Replace the tree by `function(tree, *args, **kwargs)`, in a way that can be undone."""
    with working("Editing the tree"):
        edited = current().edited(what, function, *args, **kwargs)
    show(edited)


def undo() -> None:
    show(current().undone())


def redo() -> None:
    if later := current().after_redo:
        show(current().back_on(later))


def load_example(key: str) -> None:
    """Show an example, with whatever the visitor has done to it."""
    _resume(example_work(key))


def load(read: Callable[[bytes, str], Source], data: bytes, title: str) -> None:
    """Start work on `read(data, title)`. A refusal leaves the current work in place."""
    with working("Reading the tree"):
        work = Work.opening(read(data, title))
    _add(work, work)


def load_file(data: bytes, name: str) -> None:
    """The same for a file, which may be a project."""
    with working("Reading the file"):
        work = opened(data, name)
    _add(work, work)


def remove() -> None:
    """Take the current tree off the shelf, and turn to the one used before it."""
    dropped = kept()
    shelf().remove(dropped)
    _let_go(dropped)
    if shelf().trees:
        switch(shelf().trees[0])
    else:
        _resume(link.at_start())


def _let_go(dropped: Kept) -> None:
    """Drop what else holds a tree that has left the shelf."""
    source = dropped.work.source
    if source.example or source is link.at_start().source or _latest_of(source):
        return
    cache.forget(source)
    if _MOVE in st.session_state and st.session_state[_MOVE][0].source is source:
        del st.session_state[_MOVE]
    # Streamlit holds on to its widgets and downloads for up to two more runs.
    st.session_state.setdefault(_COUNTDOWNS, []).append(3)


def free_dropped_trees() -> None:
    """Call this at the start of each run."""
    countdowns = st.session_state.get(_COUNTDOWNS, [])
    st.session_state[_COUNTDOWNS] = [runs - 1 for runs in countdowns if runs > 1]
    if 1 in countdowns:
        process.free_memory()


def go_back(parameters: Mapping[str, str]) -> None:
    """Take the tree and the selection from a link of the browser's history, and nothing else.

    The ages, traits and settings are the latest that the visitor has entered for that file.
    """
    place = None
    if "tree" in parameters and (own := shelf().own_token(parameters["tree"])):
        place, parameters = own[0], {**parameters, "tree": own[1]}
    then = link.read(parameters)
    if then is None:
        return
    place = place or _latest_of(then.source)
    if place is None:
        _add(then)
        return
    work = place.work
    if work.tree is not then.tree:
        work = work.back_on(work.state_on(then.tree) or then)
    switch(place, replace(work, selection=then.selection))


def _open_link(parameters: Mapping[str, str]) -> None:
    """A link gives its own numbers, so it takes the place of no other work on the same tree."""
    start = link.at_start()
    work = link.read(parameters) if link.names(start).intersection(parameters) else None
    if work is None:
        _resume(start)
        return
    for place in shelf().trees:
        if is_alike(place.work, work):
            switch(place, replace(place.work, selection=work.selection))
            return
    latest = _latest_of(work.source)
    if latest and latest.is_untouched_example:
        switch(latest, work)
    else:
        _add(work)


def _latest_of(source: Source) -> Kept | None:
    return next((place for place in shelf().trees if place.work.source is source), None)


def _resume(fresh: Work) -> None:
    if place := _latest_of(fresh.source):
        switch(place)
    else:
        _add(fresh, fresh)


def _add(work: Work, saved: Work | None = None) -> None:
    """`saved` is the state of the work that the visitor has a file of."""
    if any(place.work.tree_id == work.tree_id for place in shelf().trees):
        work = replace(work, tree_id=new_id())
    place, dropped = shelf().add(work, saved)
    switch(place)
    if dropped:
        _let_go(dropped)
        tell_next(
            f"{dropped.title} was dropped from your trees, since the server keeps "
            f"{TREES_PER_VISITOR} for each visitor."
        )
