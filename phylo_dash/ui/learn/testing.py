"""Lessons on telling the two models apart: distances, the martingale and power."""

import math
from dataclasses import astuple

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from phylo_dash import reproduce
from phylo_dash.charts import style
from phylo_dash.charts.learn import curves
from phylo_dash.core.models.distributions import EXACT_TIPS
from phylo_dash.core.models.growth import grow_tree
from phylo_dash.core.models.information import entropies, kl_distances, s_sums
from phylo_dash.core.models.martingale import STEP_BOUND_TIPS, random_paths, summarise_paths
from phylo_dash.core.models.power import azuma_bound, azuma_tips_needed, power_table
from phylo_dash.core.models.yule_martingale import MOST_YULE_TIPS
from phylo_dash.errors import PhyloDashError
from phylo_dash.prose.answer import Answer
from phylo_dash.prose.numbers import signed
from phylo_dash.ui.common import text
from phylo_dash.ui.common.output import show_chart, show_code, show_table
from phylo_dash.ui.learn import controls
from phylo_dash.ui.server.cache import cached

_ENTROPIES = {"Yule entropy": style.YULE, "Uniform entropy": style.UNIFORM}
_DISTANCES = {"Yule to uniform": style.YULE, "Uniform to Yule": style.UNIFORM}
_SUMS = {"Sₙ": style.GREEN, "Lower bound S′ₙ": style.PINK}
_PATHS = 20
#: By the model that grew a tree: its name, the other's, and the error of taking it for the other.
_SIDES = {"uniform": ("uniform", "Yule", "type II"), "yule": ("Yule", "uniform", "type I")}
_STEPS = {
    "uniform": "The thesis bounds each by ln n, and Azuma's inequality turns small steps into a "
    f"small chance of ending below 0. The bound holds up to {STEP_BOUND_TIPS} tips; try 400.",
    "yule": "The thesis defines this martingale too, but gives no bound on its steps. Switch to "
    "uniform with the same tips: whose paths spread more?",
}
_POWER_SIZES = (
    *range(4, EXACT_TIPS + 1),
    30,
    35,
    40,
    50,
    60,
    70,
    80,
    100,
    125,
    150,
    200,
    400,
    1000,
)
_POWER_COLUMNS = {
    "ratio_power": "Ratio test: power",
    "ratio_power_error": "Its standard error",
    "ratio_type_1": "Ratio test: type I",
    "ratio_type_1_error": "Type I standard error",
    "draws": "Draws (0: exact)",
    "cherry_power": "Cherry test: power",
    "cherry_type_1": "Cherry test: type I",
}


def _explained(figure: go.Figure, name: str, *, caption: str, revision: object = "") -> None:
    show_chart(figure, name, revision=revision, file_name=name)
    text.caption(caption)


def _information_table(most: int) -> pd.DataFrame:
    spread = [*np.geomspace(2, most, 40), *np.linspace(2, most, 40)]
    sizes = np.unique(np.round(spread).astype(int))
    rows = [[*astuple(entropies(n)), *astuple(kl_distances(n)), *astuple(s_sums(n))] for n in sizes]
    return pd.DataFrame(rows, pd.Index(sizes, name="Tips"), [*_ENTROPIES, *_DISTANCES, *_SUMS])


def distances(_seed: int) -> None:
    answer = st.container()
    n = controls.number("Up to this many tips", "most_tips", 4, 100_000, 300)
    table = cached("Summing", _information_table, n)
    with answer:
        yule, uniform = astuple(kl_distances(n))
        text.answer(
            Answer(
                "The more species a tree has, the better its shape tells Yule from uniform: twice "
                "the tips give roughly twice the evidence.",
                f"Evidence is measured by the log ratio. At {n:,} tips a Yule tree favours Yule by "
                f"{signed(yule)} on average, and a uniform tree favours uniform by "
                f"{signed(uniform)}: these are the two Kullback–Leibler distances.",
            )
        )
    large = cached("Summing", kl_distances, 10**6)
    figures = {
        "distances": (
            curves.curves_figure(table, _DISTANCES, "Kullback–Leibler distance"),
            "Both become straight lines. They differ because a lopsided tree surprises Yule far "
            "more than a balanced tree surprises uniform.",
        ),
        "distances-per-tip": (
            curves.curves_figure(table.div(table.index, axis=0), _DISTANCES, "Distance per tip"),
            "Linear growth means that these level off. At a million tips they are "
            f"{signed(large.yule_uniform / 1e6, 5)} and {signed(large.uniform_yule / 1e6, 5)}.",
        ),
        "entropies": (
            curves.curves_figure(table, _ENTROPIES, "Entropy (natural logarithms)"),
            "Entropy measures how hard the tree is to guess. Uniform has the most there can be, "
            "and the thin gap below it is exactly the distance from Yule to uniform.",
        ),
        "s-sums": (
            curves.curves_figure(table, _SUMS, "Sum per tip", level=(math.log(4), "ln 4")),
            "Sₙ adds up ln(splits in the clade) over the clades of an average uniform tree, per "
            "tip. The distance from uniform to Yule is about n × (Sₙ − ln 4). The thesis proves "
            "its linear growth with S′ₙ, which stays below Sₙ, only rises, and passes ln 4.",
        ),
    }
    cells = [*st.columns(2, gap="medium"), *st.columns(2, gap="medium")]
    for cell, (name, (figure, caption)) in zip(cells, figures.items(), strict=True):
        with cell:
            _explained(figure, name, revision=n, caption=caption)
    show_table(table, "distances", file_name="distances")
    show_code(reproduce.distances_lesson(n), with_tree=False)


def martingale(seed: int) -> None:
    answer = st.container()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = controls.choice("Trees grown under", "path_model", ("Uniform", "Yule"), width=150)
        model = name.lower()
        n = controls.number("Tips", "path_tips", 4, 1000, 30)
        row = controls.number("Tree to follow", "follow", 1, _PATHS, 1) - 1
        tree = grow_tree(n, model=model, seed=seed + row).tree
        controls.send_button("Analyse this tree", tree, f"{name} tree, seed {seed + row}")
    if model == "yule" and n > MOST_YULE_TIPS:
        raise PhyloDashError(
            f"Under Yule the forecast is worked out for up to {MOST_YULE_TIPS} tips. Choose fewer."
        )
    own, other, error = _SIDES[model]
    paths = cached("Forecasting", random_paths, n, _PATHS, model=model, seed=seed)
    with answer:
        text.answer(
            Answer(
                "Each added species pushes the evidence up or down by chance. The pushes largely "
                "cancel, so a large tree's verdict is seldom an accident.",
                f"As the tips of a {own} tree are revealed in random order, Z forecasts how "
                f"strongly the whole tree will favour {own}. All {_PATHS} paths start at the "
                f"Kullback–Leibler distance, {signed(paths[0, 0])}, and each ends at its own "
                f"tree's value: {signed(paths[row, -1])} for tree {row + 1}.",
            )
        )
    summary = summarise_paths(paths, n)
    left, right = st.columns(2, gap="medium")
    with left:
        _explained(
            curves.martingale_figure(paths, row, other),
            "martingale",
            revision=(model, n, seed),
            caption=(
                f"Z is the expected final log ratio of {own} to {other}, given the tips so far. On "
                "average a new tip moves it neither up nor down, which is what makes it a "
                f"martingale. Paths that end below 0 are {error} errors: "
                f"{summary.misleading} of these {_PATHS}."
            ),
        )
    with right:
        _explained(
            curves.steps_figure(paths, row, with_bound=model == "uniform"),
            "martingale-steps",
            revision=(model, n, seed),
            caption=f"The largest step here is {signed(summary.largest_step)}. {_STEPS[model]}",
        )
    if model == "uniform" and n > STEP_BOUND_TIPS:
        text.warning(
            f"Past {STEP_BOUND_TIPS} tips the thesis's step bound is not true, because the first "
            f"few tips move the forecast by about √n. Here {summary.steps_beyond_bound:,} of "
            f"{summary.steps:,} steps exceed ln n. The true type II error still lies far below the "
            "thesis's formula, as Power shows."
        )
    show_code(reproduce.martingale_lesson(n, model, seed + row), with_tree=False)


def power(seed: int) -> None:
    answer = st.container()
    with st.container(horizontal=True, gap="large"):
        constant = controls.slider(
            "Step bound, as a multiple of ln n", "constant", 0.1, 1.5, 1.0, step=0.05
        )
        target = controls.slider("Power wanted", "power", 0.5, 0.99, 0.85, step=0.01)
    table = cached("Simulating both models", power_table, _POWER_SIZES, seed=seed)
    with answer:
        text.answer(
            Answer(
                "A few dozen species usually show that a lopsided, uniform tree is not a Yule "
                "tree, though the thesis's proof asks for hundreds.",
                "Power is the chance that a test rejects Yule for a uniform tree.",
            )
        )
        what_if = f" with steps of {constant:g} × ln n" if constant != 1 else ""
        text.info(
            f"The Azuma bound{what_if} needs {azuma_tips_needed(target, constant=constant):,} "
            f"tips to promise a power of {signed(target)}; the ratio test's true power is already "
            f"{signed(table.ratio_power[EXACT_TIPS])} at {EXACT_TIPS} tips."
        )
    left, right = st.columns([3, 2], gap="medium")
    with left:
        _explained(
            curves.power_figure(table, constant, target),
            "power",
            caption=(
                "The thesis takes the martingale's steps to be at most ln n, and asks what ½ or ¼ "
                "of that would give: slide to see. These are what-ifs, and a small enough multiple "
                "promises more than is true."
            ),
        )
    with right:
        _explained(
            curves.type_1_figure(table),
            "type-1",
            caption=(
                "The price of that power. The ratio test rejects Yule at a log ratio of 0 or less, "
                "which wrongs many small Yule trees. The cherry test of McKenzie and Steel aims at "
                "5%, and zigzags because cherries come in whole numbers."
            ),
        )
    promised = [1 - azuma_bound(n, constant=constant) for n in table.index]
    shown = table.rename(columns=_POWER_COLUMNS).assign(**{"Azuma bound on power": promised})
    show_table(shown.rename_axis("Tips"), "power", file_name="power")
    show_code(reproduce.power_lesson(target, constant, seed), with_tree=False)
