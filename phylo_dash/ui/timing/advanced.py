"""The settings of Ranks, Compare and Dating that most visitors never need."""

from dataclasses import replace
from typing import Any

import streamlit as st

from phylo_dash.analyses.timing import Timed
from phylo_dash.core.dating.bounds import age_range
from phylo_dash.core.dating.fitting import DatingModel, expected_growth
from phylo_dash.core.dating.posterior import uses_clock
from phylo_dash.core.dating.rates import Rates
from phylo_dash.prose.dating import MODEL_NAMES
from phylo_dash.prose.ranks.rank import POLYTOMY_MEANINGS
from phylo_dash.ui.common import session, widgets
from phylo_dash.ui.common.clock import seed_control, tip_level_control

_MOST_RATE, _MOST_TURNOVER = 1e300, 0.999
_PROCESS_HELP = (
    "Varying rates are fitted to your ages if there are three or more besides the root's. With "
    "fewer, the empirical clock stands in for them. The answer names the one that was used."
)


def advanced_panel(timed: Timed) -> None:
    timing = timed.timing
    has_polytomies = timed.is_about_order and not timed.tree.is_binary
    can_be_soft = has_polytomies and bool(timing.shape_model or timing.is_from_file)
    has_process = timing.basis == "empirical" and (not timed.is_about_order or timing.given)
    has_seed = has_process or timing.basis == "molecular"
    if not (can_be_soft or has_seed):
        return
    with st.expander("Advanced"):
        if can_be_soft:
            meanings = "\n\n".join(POLYTOMY_MEANINGS.values())
            st.toggle("Soft polytomies", help=meanings, **widgets.setting("ranks", "soft"))
        if has_process:
            _process_controls(timed)
        if has_seed:
            seed_control()


def _process_controls(timed: Timed) -> None:
    """The process, and the rates if the user sets them, which takes the root's age."""
    model, rates, ages = timed.work.dating.model, timed.work.dating.rates, timed.timing.given

    def choose(new: DatingModel) -> None:
        kept = rates and replace(rates, turnover=_turnover(new, rates.turnover))
        session.change("dating", model=new, rates=kept)

    def set_by_hand(on: bool) -> None:
        usual = expected_growth(timed.tree.num_tips) / age_range(ages[0])[1]
        first = Rates(float(f"{usual:.2g}"), _turnover(model))
        session.change("dating", rates=first if on else None)

    st.selectbox(
        "How lineages split",
        list(MODEL_NAMES),
        format_func=MODEL_NAMES.__getitem__,
        help=_PROCESS_HELP,
        **widgets.bound("dating-model", model, choose),
    )
    if uses_clock(timed.tree, ages, model, rates if ages else None):
        tip_level_control()
    st.toggle(
        "Set the rates myself",
        disabled=not ages,
        help="Rates that you set are constant. The root needs an age first.",
        **widgets.bound("by-hand", rates is not None, set_by_hand),
    )
    if rates is None or not ages:
        return
    left, right = st.columns(2)
    step = rates.net_rate / 10 if 0 < rates.net_rate <= _MOST_RATE else 0.01
    left.number_input(
        "Net rate",
        min_value=0.0,
        step=float(f"{step:.0e}"),
        format="%g",
        help="Speciation less extinction, per lineage and per unit of your ages.",
        **_rate(rates, "net_rate"),
    )
    if model != "yule":
        right.number_input(
            "Turnover",
            min_value=0.0,
            max_value=_MOST_TURNOVER,
            step=0.05,
            format="%g",
            help="Extinction divided by speciation.",
            **_rate(rates, "turnover"),
        )


def _turnover(model: DatingModel, earlier: float = 0.0) -> float:
    return 0.0 if model == "yule" else earlier or 0.5


def _rate(rates: Rates, field: str) -> dict[str, Any]:
    def store(value: float) -> None:
        now = session.current().dating.rates or rates
        session.change("dating", rates=replace(now, **{field: value}))

    # A project file may hold a rate that the dating refuses, and that a field could not show.
    value, most = getattr(rates, field), _MOST_TURNOVER if field == "turnover" else _MOST_RATE
    return widgets.bound(field, value if 0 <= value <= most else 0.0, store)
