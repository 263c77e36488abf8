"""What the Traits page shows for a tree that it refuses: the reason, and a worked example."""

from dataclasses import replace

import streamlit as st

from phylo_dash.analyses.traits import Traits
from phylo_dash.charts.rate_ratio import score_figure
from phylo_dash.charts.traits import state_decor
from phylo_dash.charts.tree.figure import tree_figure
from phylo_dash.charts.tree.layout import length_axis
from phylo_dash.examples import EXAMPLES
from phylo_dash.prose.rate_ratio import answer
from phylo_dash.ui.common import session, text, widgets
from phylo_dash.ui.common.output import show_chart
from phylo_dash.ui.server.cache import cached
from phylo_dash.work.work import Work, example_work

EXAMPLE = "sunfish"


def example_button(work: Work) -> None:
    """It is the main button only while the tree is an untouched example."""
    st.button(
        "Switch to the sunfish example",
        type="primary" if work.source.example and not work.edits else "secondary",
        help="The tree that is loaded now stays under “Your trees”, with its work.",
        on_click=widgets.action(session.load_example, EXAMPLE),
    )


def preview() -> None:
    example = example_work(EXAMPLE)
    outcome = Traits(example, cached).outcome()
    assert outcome.result and outcome.test
    text.heading("An example: do fish-eating sunfishes speciate faster?")
    left, right = st.columns([3, 2], gap="medium")
    with left:
        decor = replace(state_decor(outcome.result), axis=length_axis(example.tree))
        show_chart(tree_figure(example.tree, decor), "example-tree", file_name="sunfish-tree")
    with right:
        text.info(str(answer(outcome.test, outcome.name)))
        figure = score_figure(outcome.test)
        show_chart(figure, "example-null", file_name="sunfish-null-distribution")
        text.caption(f"“pisc” eats fish; “non” does not. Source: {EXAMPLES[EXAMPLE].source}")
