"""The control by which a visitor says what the file's branch lengths are."""

from dataclasses import replace

import streamlit as st

from phylo_dash.analyses.tree import Overview
from phylo_dash.core.timing.lengths import LengthsAre, has_usable_lengths
from phylo_dash.prose.own_lengths import MEANINGS
from phylo_dash.ui.common import session, text, widgets
from phylo_dash.ui.common.unit import unit_control
from phylo_dash.ui.server.cache import cached
from phylo_dash.work.tree import LengthSettings
from phylo_dash.work.work import Work

_HELP = (
    "Times date the splits, even if the tips are not level, as with fossils or serial samples. "
    "Substitutions are what IQ-TREE and RAxML write. With Nothing, only the tree's shape counts."
)


def lengths_control(work: Work) -> None:
    """Shows and sets `Work.lengths_are`. A tree without lengths gets only the sentence."""

    def say(meaning: LengthsAre) -> None:
        now = session.current()
        session.show(replace(now, lengths=LengthSettings.saying(meaning, now.lengths_look_like)))

    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False):
        text.caption(Overview(work, cached).lengths)
        if not has_usable_lengths(work.tree):
            return
        with st.popover("Change"), st.container(width=360):
            st.radio(
                "The branch lengths are",
                MEANINGS,
                format_func=MEANINGS.__getitem__,
                horizontal=True,
                **widgets.bound("lengths-are", work.lengths_are, say),
            )
            text.caption(_HELP)
            if work.is_dated:
                unit_control()
