"""Choosing a finding, and going from its list to the tree."""

import streamlit as st

from phylo_dash.analyses.check import Check
from phylo_dash.analyses.check.finding import Finding
from phylo_dash.analyses.check.others import Support
from phylo_dash.charts.tree.layout import Decor
from phylo_dash.core.check.groups import Grouping
from phylo_dash.prose.check.tables import Listing
from phylo_dash.tree.display import described
from phylo_dash.ui.common import selection, session, text, widgets
from phylo_dash.ui.common.output import show_table
from phylo_dash.work.check import MOST_SUPPORT
from phylo_dash.work.work import Work


def choose_finding(check: Check) -> None:
    """Every finding with its count, which is the whole check at a glance."""
    labels = {
        key: f"{finding.title}: {'n/a' if finding.count is None else f'{finding.count:,}'}"
        for key, finding in check.findings.items()
    }
    if not check.work.check.sources:
        labels["sources"] = "Compare with other trees…"
    st.segmented_control(
        "Finding",
        labels,
        required=True,
        format_func=labels.__getitem__,
        label_visibility="collapsed",
        **widgets.bound("finding", check.shown, show_whole),
    )


def show_whole(finding: str) -> None:
    session.change("check", finding=finding, group="")
    selection.bring_into_view(session.current().selection.focus)


def shortcuts(check: Check) -> None:
    """Buttons to the two places that are most often looked for."""
    groups = check.groups
    found = groups.found
    with st.container(horizontal=True, gap="xsmall"):
        if (largest := check.resolution.largest) is not None:
            go = widgets.action(_go, largest, finding="resolution")
            st.button("Go to the largest polytomy", on_click=go)
        if isinstance(found, Grouping) and groups.count:
            vertex, group = found.table.vertex.iloc[0], found.table.index[0]
            st.button(
                f"Go to a {'group' if groups.column else 'genus'} that is not a clade",
                on_click=widgets.action(_go, vertex, finding="groups", group=group),
            )


def _go(node: int, **settings: str) -> None:
    session.change("check", **settings)
    selection.select(node)


def selected_node(work: Work, decor: Decor, more: str = "") -> None:
    """The selected node, and what the finding says of it."""
    said = [described(work.tree, work.node), decor.hover and decor.hover(work.node)]
    text.info(f"Selected: {'; '.join(filter(None, said))}.{more}")


def support_limit(support: Support) -> None:
    weak = support.weak
    st.number_input(
        "Weak is below",
        0.0,
        MOST_SUPPORT,
        step=weak.scale / 20,
        format="%g",
        width=160,
        **widgets.setting("check", "support_below", shown=weak.below),
    )


def listings(finding: Finding) -> None:
    """The finding's table; of two, only the one whose tab is open is worked out."""
    listers = finding.listings
    if len(listers) < 2:
        for make in listers.values():
            _table(make())
        return
    tabs = st.tabs(list(listers), key=f"tabs-{finding.title}", on_change="rerun")
    for tab, make in zip(tabs, listers.values(), strict=True):
        if tab.open:
            with tab:
                _table(make())


def _table(listing: Listing) -> None:
    table = listing.table

    def select(row: int) -> None:
        _go(listing.nodes[row], group=table["Group"].iloc[row] if "Group" in table else "")

    formats = {"% resolved": "%.1f", "p": "%.2g", "Corrected p": "%.2g"}
    show_table(table, listing.name, on_select=select, formats=formats, names=listing.names)
    text.caption(f"{listing.caption} Click a row to see it on the tree.")
