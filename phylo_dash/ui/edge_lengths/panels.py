"""The larger parts of the Edge lengths page."""

from dataclasses import replace
from typing import Any

import streamlit as st

from phylo_dash.analyses.edge_lengths import EdgeLengths
from phylo_dash.charts.edge_lengths import MOST_POINTS
from phylo_dash.core.dating.bounds import range_text
from phylo_dash.core.edge_lengths.clocks import check_root_age
from phylo_dash.core.edge_lengths.dated_trees import random_dated_trees
from phylo_dash.core.edge_lengths.expected import with_ages
from phylo_dash.io.trees.write import write_newick
from phylo_dash.prose import edge_lengths as prose
from phylo_dash.prose.numbers import amount
from phylo_dash.tree import Tree
from phylo_dash.ui.common import selection, session, text, widgets
from phylo_dash.ui.common.clock import tip_level_control
from phylo_dash.ui.common.output import download, show_chart, show_table
from phylo_dash.ui.server.cache import cached
from phylo_dash.work.edge_lengths import MOST_RANDOM_TREES
from phylo_dash.work.fields import MOST_SEED

_MOST_TIPS_IN_ALL = 2_000_000


def clock_controls(lengths: EdgeLengths) -> None:
    clock, own = lengths.settings.clock, lengths.own_ages
    st.radio(
        "Clock",
        list(prose.CLOCKS),
        format_func=str.capitalize,
        horizontal=True,
        **widgets.setting("edge_lengths", "clock"),
    )
    text.caption(prose.CLOCKS[clock])
    if clock == "empirical":
        tip_level_control()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.number_input(
            "Root age",
            value=None,
            step=1.0,
            format="%g",
            placeholder=f"optional, in {lengths.work.dating.unit}",
            width=180,
            **widgets.bound("root-age", lengths.root_age, _set_root_age, optional=True),
        )
        if own is not None and lengths.root_age is None:
            use_own = widgets.action(_set_root_age, float(own[0]))
            st.button(f"Use the file's, {amount(own[0])}", on_click=use_own)
    if lengths.unit is None:
        note = prose.clock_unit(clock)
        if span := lengths.work.dating.root_range(lengths.tree):
            note = f"Dating gives the root {range_text(*span)}; type one age to scale by. {note}"
        text.caption(note)
    else:
        text.caption("The age and its unit are shared with Dating.")


def bars_control(lengths: EdgeLengths) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        bars = widgets.setting("edge_lengths", "bars", shown=lengths.has_bars)
        st.toggle("Show 95% bars", **bars)
        st.page_link("pages/dating.py", label="For intervals of real ages, use Dating →")
    if lengths.has_bars and lengths.settings.clock != "empirical":
        text.warning(prose.TOO_NARROW)


def _set_root_age(age: float | None) -> None:
    work, checked = session.current(), None if age is None else check_root_age(age)
    session.show(replace(work, dating=work.dating.with_root_age(work.tree, checked)))


def newick_download(lengths: EdgeLengths) -> None:
    tree, times = lengths.tree, lengths.times
    download(
        "Download Newick",
        lambda: write_newick(with_ages(tree, times.age)),
        "expected-lengths.nwk",
        type="primary",
        help="The whole tree with these expected lengths.",
    )


def random_trees_panel(lengths: EdgeLengths) -> None:
    tree, settings = lengths.tree, lengths.settings
    options = {**lengths.clock, "root_age": lengths.root_age, "seed": settings.trees_seed}
    most = max(min(MOST_RANDOM_TREES, _MOST_TIPS_IN_ALL // tree.num_tips), 1)
    text.caption(
        "Each has its polytomies resolved and its splits ordered at random, on this clock. Repeat "
        "a downstream analysis on all of them to carry that uncertainty along."
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        count = min(settings.trees, most)
        trees = widgets.setting("edge_lengths", "trees", shown=count)
        st.number_input("Trees", 1, most, width=90, **trees)
        st.number_input(
            "Seed", 0, MOST_SEED, width=90, **widgets.setting("edge_lengths", "trees_seed")
        )
        download(
            "Download random trees",
            lambda: cached("Drawing trees", _random_newick, tree, count, **options),
            "random-dated-trees.nwk",
        )


def _random_newick(tree: Tree, count: int, **options: Any) -> str:
    return "".join(map(write_newick, random_dated_trees(tree, count, **options)))


def table_panel(lengths: EdgeLengths) -> None:
    """Made only when it is opened, since its limits cost more than all the lengths."""
    section = st.expander("Every branch, as a table", key="edge-table", on_change="rerun")
    if not section.open:
        return
    with section:
        names = {"Branch to": range(lengths.tree.num_nodes)}
        show_table(lengths.table, "edge-lengths", on_select=selection.select, names=names)
        if lengths.settings.clock != "empirical":
            text.caption(" ".join([prose.TOO_NARROW, *prose.spread_precision(lengths.intervals)]))


def given_lengths_panel(lengths: EdgeLengths) -> None:
    tree, times, known = lengths.tree, lengths.times, lengths.num_given
    if not known:
        return

    def clicked(point: dict[str, object]) -> None:
        chosen = point.get("customdata")
        if isinstance(chosen, int) and 0 <= chosen < tree.num_nodes:
            selection.select(chosen)

    text.heading("Expected against given")
    show_chart(
        lengths.against_given(lengths.work.node),
        "expected-against-given",
        on_click=clicked,
        revision=(times.clock, times.sampling, times.root_age),
    )
    caption = lengths.agreement
    if known > MOST_POINTS:
        caption += f" A random {MOST_POINTS:,} of {known:,} branches are drawn."
    text.caption(caption)
