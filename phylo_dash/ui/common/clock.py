"""What a tip stands for on the empirical clock, a setting that several pages share."""

import streamlit as st

from phylo_dash.prose import edge_lengths as prose
from phylo_dash.ui.common import session, widgets
from phylo_dash.work.fields import MOST_SEED


def tip_level_control() -> None:
    """Offers “species”. Where a link or project has “higher”, shows that until it is unticked."""
    level = session.current().edge_lengths.sampling
    if level == "higher":
        effect = "On published trees that were held out, saying so made the ages less accurate."
    else:
        effect = "Where it is true, saying so makes the ages more accurate on average."

    def tick(is_ticked: bool) -> None:
        session.change("edge_lengths", sampling="species" if is_ticked else "unstated")

    st.checkbox(
        f"Each tip is {prose.TIP_LEVELS['higher' if level == 'higher' else 'species']}",
        help=effect,
        **widgets.bound("tip-level", level != "unstated", tick),
    )


def seed_control() -> None:
    st.number_input("Seed", 0, MOST_SEED, width=160, **widgets.setting("edge_lengths", "seed"))
