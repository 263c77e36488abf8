"""The control "Based on", and the evidence that it leaves out."""

from collections.abc import Sequence

import streamlit as st

from phylo_dash.analyses.timing import Timed
from phylo_dash.core.timing.evidence import Basis
from phylo_dash.prose import timing as prose
from phylo_dash.ui.common import session, text, widgets


def choose(basis: Basis | None) -> None:
    session.show(session.current().based_on(basis))


def basis_control(timed: Timed) -> None:
    # Where a project's model keeps Ranks on the shape alone, the choice must not promise the ages.
    is_on_shape = timed.is_about_order and timed.work.ranks.model == "empirical"
    has_ages = timed.has_telling_ages and not is_on_shape
    st.radio(
        "Based on",
        timed.evidence.bases,
        format_func=lambda basis: prose.choice(basis, has_ages=has_ages),
        horizontal=True,
        help=prose.CHOICE_HELP,
        **widgets.bound(f"basis-{has_ages}", timed.basis, choose),
    )


def beside_the_answer(timed: Timed, cautions: Sequence[str]) -> None:
    """Warnings, then one line for all unused evidence, with the buttons that would use it."""
    if cautions:
        text.warning(" ".join(cautions))
    if not (notes := timed.notes):
        return
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        say = text.warning if any(each.matters for each in notes) else text.caption
        say(" ".join(each.sentence for each in notes))
        for each in notes:
            if each.basis:
                st.button(each.button, on_click=widgets.action(choose, each.basis))
