"""How far to trust the dating: given ages left out in turn, and a dated tree's own ages hidden."""

import pandas as pd
import streamlit as st

from phylo_dash.analyses.dating import GROUPS, Dates
from phylo_dash.charts.dating import MOST_POINTS, check_figure
from phylo_dash.prose import dating as prose
from phylo_dash.ui.common import selection, text, widgets
from phylo_dash.ui.common.output import show_chart, show_table
from phylo_dash.ui.server.cache import cached
from phylo_dash.words import counted
from phylo_dash.work.dating import MOST_PERCENT_KEPT
from phylo_dash.work.fields import MOST_SEED
from phylo_dash.work.work import Work

#: A check runs unasked if its datings hold no more splits than this in all.
_QUICK_SPLITS = 1000
_LEAST_SPLITS = 100


def leave_out_panel(dates: Dates) -> None:
    count = dates.checkable
    if not count:
        text.info("Give two ages or more, and each will be predicted in turn.")
        return
    text.caption("Each given age but the root's is hidden in turn and predicted from the others.")
    if count > 2 * GROUPS:
        options = {
            False: f"A tenth at a time ({GROUPS} datings)",
            True: f"One at a time ({count:,} datings)",
        }
        singly = widgets.setting("dating", "singly")
        st.radio("Hide", list(options), format_func=options.__getitem__, horizontal=True, **singly)
    datings = dates.groups or count
    splits = datings * max(dates.tree.num_interior, _LEAST_SPLITS)
    if splits <= _QUICK_SPLITS or _asked(dates, f"Run {counted(datings, 'dating')}"):
        _show(dates.work, dates.left_out(), "left-out")


def recover_panel(dates: Dates) -> None:
    text.caption(
        "This tree is already dated. Keep its root's age and a random share of the others, hide "
        "the rest, and see how well they are recovered. Your own ages play no part."
    )
    left, right, _ = st.columns([2, 1, 2], gap="medium")
    kept = widgets.setting("dating", "percent_kept")
    left.slider("Ages kept", 0, MOST_PERCENT_KEPT, step=5, format="%d%%", **kept)
    right.number_input("Seed", 0, MOST_SEED, **widgets.setting("dating", "kept_seed"))
    if dates.tree.num_interior <= _QUICK_SPLITS or _asked(dates, "Hide and recover"):
        _show(dates.work, dates.recovered(), "recovered")


def _asked(dates: Dates, label: str) -> bool:
    """Whether this button was pressed under the present settings."""
    request = label, dates.settings
    if widgets.gesture("dating-check", None) == request:
        return True
    st.button(label, on_click=widgets.action(widgets.set_gesture, "dating-check", request))
    return False


def _show(work: Work, check: pd.DataFrame, name: str) -> None:
    text.info(prose.verdict(check))
    left, right = st.columns(2, gap="medium")
    with left:
        show_chart(
            cached("Drawing", check_figure, work.tree, check, work.dating.unit),
            f"ages-{name}",
            on_click=lambda point: selection.select(work.tree.check_vertex(point["customdata"])),
            revision=id(check),
        )
        if len(check) > MOST_POINTS:
            text.caption(f"{MOST_POINTS:,} of the {len(check):,} ages are drawn.")
    with right:
        table = cached("Naming splits", prose.check_table, work.tree, check)
        show_table(
            table,
            f"ages-{name}",
            on_select=lambda row: selection.select(check.index[row]),
            names={"Split": check.index},
        )
