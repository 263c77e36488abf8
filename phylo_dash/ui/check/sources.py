"""Adding other trees, and seeing what each makes of the selected split."""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import chain

import streamlit as st

from phylo_dash.analyses.check.sources import Sources
from phylo_dash.charts.sources import faces_figure
from phylo_dash.errors import PhyloDashError
from phylo_dash.examples import EXAMPLES
from phylo_dash.io import limits
from phylo_dash.prose.check import sources as prose
from phylo_dash.tree.display import named
from phylo_dash.ui.check import panels
from phylo_dash.ui.common import selection, session, text, widgets
from phylo_dash.ui.common.output import Tabs, show_chart, show_table, show_tabs
from phylo_dash.ui.server.cache import cached, working
from phylo_dash.ui.server.internals import take_upload
from phylo_dash.words import counted
from phylo_dash.work.other_trees import OtherTrees, within_limits
from phylo_dash.work.work import Work

_EXAMPLE = "mammals"
_BOOTSTRAPS = "Bootstraps"
_MOST_FILES_LISTED = 8


def side_panel(sources: Sources) -> None:
    """Before there are other trees, the ways to add them; then their tables."""
    if not sources.files:
        _ways_to_add(sources)
        st.button(
            "Show an example: mammals and their bootstraps", on_click=widgets.action(_example)
        )
        return
    if sources.count is not None:
        is_listed = not sources.sources_of(sources.work.vertex).empty
        more = " See them face to face below." if is_listed else ""
        panels.selected_node(sources.work, sources.decor, more)
    with st.popover("Add or remove trees", key=widgets.key(f"sources-{len(sources.files)}")):
        _ways_to_add(sources)
        _files(sources.files)
    tabs: Tabs = {}
    if sources.count is not None:
        tabs["Splits"] = partial(panels.listings, sources)
    if count := sources.unmatched_count:
        tabs[f"Unmatched names: {count:,}"] = partial(_unmatched, sources)
    if len(tabs) > 1:
        show_tabs(tabs, "tabs-sources")
    elif tabs:
        next(iter(tabs.values()))()


def _unmatched(sources: Sources) -> None:
    show_table(sources.unmatched, "unmatched-names")
    text.caption(prose.UNMATCHED)


def _ways_to_add(sources: Sources) -> None:
    _uploader()
    if offers := _offers(sources.work):
        st.selectbox(
            "Or pick from Your trees",
            range(len(offers)),
            index=None,
            format_func=lambda place: offers[place][0],
            placeholder="Choose a tree",
            **widgets.bound("own-source", None, lambda place: _add([offers[place][1]()])),
        )
    text.caption(
        f"Up to {limits.MAX_SOURCES:,} trees, with {limits.MAX_SOURCE_TIPS:,} tips in all."
    )


def _uploader() -> None:
    """It takes all the files or none, and is then emptied by a new key."""
    key = widgets.key(f"upload-sources-{(count := widgets.gesture('source-uploads', 0))}")
    given = st.file_uploader("Upload one or many tree files", accept_multiple_files=True, key=key)
    if not given:
        return
    contents = [(take_upload(file), file.name) for file in given]
    try:
        _add(OtherTrees.read(data, name) for data, name in contents)
    except PhyloDashError as refusal:
        text.tell_next(f"Could not add those trees; nothing has changed.\n{refusal}")
    widgets.set_gesture("source-uploads", count + 1)
    st.rerun()


def _offers(work: Work) -> list[tuple[str, Callable[[], OtherTrees]]]:
    """Each of the visitor's other trees as it stands, and all the trees of each file of many."""
    offers: list[tuple[str, Callable[[], OtherTrees]]] = []
    works = [kept.work for kept in session.shelf().trees]
    for other in works:
        if other.tree is not work.tree:
            title = ", ".join(filter(None, [other.source.title, other.which_tree]))
            python = f"own = tree\n{other.python}\nsources.append(tree)\ntree = own"
            offers.append((title, partial(OtherTrees.of, title, [other.tree], python)))
    for file in dict.fromkeys(other.source for other in works):
        if len(file.trees) > 1:
            make = partial(OtherTrees.of, file.title, file.trees, f"sources += {file.python_trees}")
            offers.append((f"{file.title}, all {len(file.trees):,} trees", make))
    return offers


def _add(files: Iterable[OtherTrees]) -> None:
    """Add them and select the worst split, unless no tree would be of use."""
    work = session.current()
    with working("Reading the trees"):
        every = within_limits(chain(work.check.sources, files))
    work = work.changed("check", sources=every, finding="sources")
    sources = Sources(work, cached)
    if sources.refusal:
        raise PhyloDashError(sources.refusal)
    session.show(work)
    if sources.worst is not None:
        session.change("selection", node=sources.worst, focus=0)
        selection.bring_into_view(0)


def _example() -> None:
    session.load_example(_EXAMPLE)
    if any(file.title == _BOOTSTRAPS for file in session.current().check.sources):
        session.change("check", finding="sources")
    elif data := EXAMPLES[_EXAMPLE].other_trees():
        python = f"phylo_dash.EXAMPLES[{_EXAMPLE!r}].other_trees()"
        _add([cached("Reading the trees", OtherTrees.read, data, _BOOTSTRAPS, python)])


def _files(files: tuple[OtherTrees, ...]) -> None:
    def keep(*kept: OtherTrees) -> None:
        session.change("check", sources=kept, finding="sources")

    titles = [f"{file.title}: {counted(len(file.trees), 'tree')}" for file in files]
    more = len(files) - _MOST_FILES_LISTED
    text.bullets(titles[:_MOST_FILES_LISTED] + ([f"and {more:,} more"] if more > 0 else []))
    if len(files) > 1:
        st.selectbox(
            "Remove one file",
            range(len(files)),
            index=None,
            format_func=titles.__getitem__,
            placeholder="Choose a file",
            **widgets.bound("drop-source", None, lambda at: keep(*files[:at], *files[at + 1 :])),
        )
    st.button("Remove all other trees", on_click=widgets.action(keep))


def split_panel(sources: Sources) -> None:
    """The trees that speak of the selected split, and the chosen one face to face with it."""
    vertex = sources.work.vertex
    if sources.count is None or (table := sources.sources_of(vertex)).empty:
        return
    chosen = widgets.gesture("source", -1)
    place = chosen if chosen in table.index else int(table.index[0])
    faces, name, cause = sources.meeting(vertex, place)
    text.heading(f"{named(sources.tree, vertex)} in the other trees")
    text.info(cause)
    left, right = st.columns([5, 3], gap="medium")
    with left, st.container(gap="xsmall"):
        figure = cached("Drawing the trees", faces_figure, faces, name)
        show_chart(figure, "face-to-face", revision=(vertex, place))
        text.caption(prose.faces_caption(faces))
    with right, st.container(gap="xsmall"):
        show_table(
            table,
            f"sources-of-split-{vertex}",
            on_select=lambda row: widgets.set_gesture("source", int(table.index[row])),
        )
        text.caption("Click a row to see that tree face to face with this one.")
