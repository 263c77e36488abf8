"""What a new visitor reads first, and the thesis's questions on its own tree."""

import streamlit as st

from phylo_dash.charts import style
from phylo_dash.charts.tree.layout import Mark
from phylo_dash.prose.answer import Answer
from phylo_dash.tree import Tree
from phylo_dash.ui.common import navigation, session, text

PURPOSE = Answer(
    "phylo-dash finds the order and the ages of a phylogenetic tree's splits, from its shape, its "
    "branch lengths or a few fossils.",
    "Load your own tree, or try this supertree of 218 primates from the thesis behind the methods "
    "(Gernhard 2006).",
)
#: The thesis's numbers for the two splits that it asks about.
_ONE, _OTHER = "76", "162"
#: By question, the page that answers it.
QUESTIONS = {
    f"Was split {_ONE} early or late?": "ranks",
    f"Did it come before split {_OTHER}?": "compare",
    "Did primates evolve under Yule?": "yule_or_uniform",
    "How long are the branches?": "edge_lengths",
}


def marks(tree: Tree) -> dict[int, Mark]:
    return {tree.vertex(number): Mark(style.OTHER, number) for number in (_ONE, _OTHER)}


def questions(tree: Tree) -> None:
    with st.container(border=True, gap="xsmall", key="questions"):
        text.heading("Ask the thesis's questions")
        text.caption(
            f"Split {_ONE} parts the howler and spider monkeys from the sakis and titis. "
            f"Split {_OTHER} parts the apes from the Old World monkeys."
        )
        with st.container(horizontal=True, gap="xsmall"):
            for question, script in QUESTIONS.items():
                if st.button(question, width="stretch"):
                    session.change("selection", node=tree.vertex(_ONE), other=tree.vertex(_OTHER))
                    navigation.go(script)
