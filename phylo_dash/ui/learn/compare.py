"""Lessons on Compare: the race between two lineages, and a class's guesses against the truth."""

import math
from collections.abc import Mapping

import streamlit as st

from phylo_dash import reproduce
from phylo_dash.charts.learn import chances as charts
from phylo_dash.core.ranks.compare import compare
from phylo_dash.core.ranks.lessons import pairs_to_guess, run_races
from phylo_dash.core.ranks.observed import observed_ranks
from phylo_dash.core.ranks.options import OrderModel
from phylo_dash.errors import PhyloDashError
from phylo_dash.examples import EXAMPLES
from phylo_dash.prose.answer import Answer
from phylo_dash.prose.numbers import error_note, percent
from phylo_dash.prose.timing import UNDER
from phylo_dash.tree import Tree
from phylo_dash.tree.display import named
from phylo_dash.ui.common import session, text, widgets
from phylo_dash.ui.common.output import show_chart, show_code
from phylo_dash.ui.learn import controls, small_tree
from phylo_dash.work.work import example_work

_MODELS: dict[str, OrderModel] = {"Yule": "yule", "Empirical": "empirical"}
_MEAN_WAITS = {"yule": "1/k", "empirical": "1/√k"}
_RACES, _ROUNDS = 200, 10
#: With fewer races a standard error would itself be little more than a guess.
_FEWEST_FOR_A_SHARE = 10
_SUNFISH, _OWN = "Sunfishes", "The loaded tree"
_MOST_TIPS = 80


def race(seed: int) -> None:
    answer = st.container()
    with st.container(horizontal=True):
        tree, u = small_tree.choose(seed)
        v = _rival(tree, u)
        model = _MODELS[controls.choice("Model", "race_model", list(_MODELS), width=120)]
        at = controls.stepper("Races run", "races", 1, _RACES, 1)
    races, chance = run_races(tree, u, v, _RACES, model, seed), compare(tree, u, v, model=model)
    one, other = tree.labels[u], tree.labels[v]
    with answer:
        text.answer(
            Answer(
                "Which split came first is a race between two lineages: "
                f"{one} beats {other} in {percent(chance)} of all races {UNDER[model]}.",
                "Both start at their common ancestor. Each split on the way waits a random time, "
                "shorter the larger its clade.",
            )
        )
    left, right = st.columns(2, gap="medium")
    with left:
        small_tree.show_clickable(tree, charts.race_tree_figure(tree, races))
    with right:
        wins = races.first_wins[:at]
        if not all(races.lanes):
            text.info("One of the two is the other's ancestor, so it wins before the race starts.")
        else:
            text.info(_tally(wins.tolist(), one, other))
            lanes = charts.lanes_figure(tree, races, at - 1, [one, other])
            show_chart(lanes, "lanes", revision=(u, v, at), file_name="race")
        show_chart(charts.wins_figure(wins, _RACES, chance, one), "wins", file_name="races-won")
    text.caption(
        f"A split whose clade holds k splits waits {_MEAN_WAITS[model]} on average. The waits only "
        "settle the order, and are not ages. Try this: press End, then switch to the empirical "
        "model, in which size counts for less. Do the odds move towards even?"
    )
    show_code(reproduce.race_lesson(tree, u, other, model), with_tree=False)


def _rival(tree: Tree, u: int) -> int:
    """Another split; to begin with, the largest that is on another lineage."""
    others = [v for v in range(tree.num_interior) if v != u]
    if not others:
        raise PhyloDashError("A race needs two splits, and this tree has one.")
    apart = [v for v in others if not (tree.contains(u, v) or tree.contains(v, u))]
    usual = others.index(max(apart or others, key=lambda v: tree.interior_below[v]))
    labels = [tree.labels[v] for v in others]
    return tree.vertex(controls.choice("Against", "rival", labels, usual=usual, width=80))


def _tally(wins: list[bool], one: str, other: str) -> str:
    count, share = len(wins), sum(wins) / len(wins)
    said = f"{one if wins[-1] else other} wins race {count}. {one} has won {sum(wins)} of {count}"
    if count < _FEWEST_FOR_A_SHARE or not 0 < share < 1:
        return f"{said}."
    error = math.sqrt(share * (1 - share) / count)
    return f"{said}, or {percent(share, error)}{error_note(error)}."


def guess(seed: int) -> None:
    answer = st.container()
    left, right = st.columns(2, gap="medium")
    with right, st.container(horizontal=True, vertical_alignment="bottom"):
        is_own = controls.choice("Dated tree", "dated", (_SUNFISH, _OWN), width=210) == _OWN
        tree = _own_tree() if is_own else example_work("sunfish").tree
        pairs = pairs_to_guess(tree, _ROUNDS, seed)
        if not pairs:
            raise PhyloDashError("This tree's shape leaves no order of two splits open to guess.")
        at = controls.choice("Pair", "pair", [str(n + 1) for n in range(len(pairs))], width=90)
        u, v = pair = pairs[int(at) - 1]
        game = f"guesses-{is_own}-{seed}"
        guesses: dict[tuple[int, int], bool] = widgets.gesture(game, {})
    with right, st.container(horizontal=True):
        for letter in "AB":
            st.button(
                f"{letter} came first",
                type="primary",
                disabled=pair in guesses,
                on_click=widgets.action(widgets.set_gesture, game, guesses | {pair: letter == "A"}),
            )
        st.button(
            "Next pair",
            type="primary" if pair in guesses else "secondary",
            disabled=pair == pairs[-1],
            on_click=widgets.action(controls.move, "pair", str(int(at) + 1)),
        )
    with left:
        figure = charts.guess_tree_figure(tree, u, v, with_dates=pair in guesses)
        show_chart(figure, "guess", revision=(pair, pair in guesses), file_name="guess")
    if pair in guesses:
        with answer:
            text.answer(_outcome(tree, u, v, said_first=guesses[pair]))
        with right:
            odds = {**_chances(tree, u, v), "The tree's dates": float(_is_first(tree, u, v))}
            show_chart(charts.odds_figure(odds), "odds", revision=pair, file_name="odds")
    else:
        with answer:
            text.answer(
                Answer(
                    "Which split came first, A or B? Take a vote.",
                    f"A is {named(tree, u)}, and B is {named(tree, v)}. This tree's dates are "
                    "hidden, so you see only its shape, as the models do.",
                )
            )
    with right:
        if guesses:
            text.facts(_score(tree, guesses))
        text.caption(
            "Each model bets on its favourite, and gets half a point if it has none. The two "
            "mostly have the same favourite, but Yule is surer. The dates are themselves "
            "estimates. Another seed gives other pairs."
        )
    if not is_own:
        text.caption(f"The tree is from {EXAMPLES['sunfish'].source}")
    if pair in guesses:
        show_code(reproduce.guessing_lesson(u, v, is_own=is_own), with_tree=is_own)


def _own_tree() -> Tree:
    work = session.current()
    if not work.is_dated or work.tree.num_tips > _MOST_TIPS:
        raise PhyloDashError(
            f"The game needs a dated tree of up to {_MOST_TIPS} tips. Load one, or keep a small "
            "clade of one, on the Tree page."
        )
    return work.tree


def _is_first(tree: Tree, u: int, v: int) -> bool:
    ranks = observed_ranks(tree)
    return bool(ranks[u] < ranks[v])


def _chances(tree: Tree, u: int, v: int) -> dict[str, float]:
    return {name: compare(tree, u, v, model=model) for name, model in _MODELS.items()}


def _outcome(tree: Tree, u: int, v: int, *, said_first: bool) -> Answer:
    is_first = _is_first(tree, u, v)
    letter, earlier, later = ("A", u, v) if is_first else ("B", v, u)
    yule, empirical = map(percent, _chances(tree, earlier, later).values())
    return Answer(
        f"{'Right' if said_first == is_first else 'Not this time'}: by the tree's dates, {letter} "
        "came first.",
        f"{letter} is {named(tree, earlier)}. From the shape alone Yule gave that a chance of "
        f"{yule}, and the empirical model {empirical}.",
    )


def _score(tree: Tree, guesses: Mapping[tuple[int, int], bool]) -> dict[str, str]:
    """The points of the class and of each model."""
    points = dict.fromkeys(["The class", *_MODELS], 0.0)
    for (u, v), said_first in guesses.items():
        is_first = _is_first(tree, u, v)
        points["The class"] += said_first == is_first
        for name, chance in _chances(tree, u, v).items():
            points[name] += 0.5 if math.isclose(chance, 0.5) else (chance > 0.5) == is_first
    return {name: f"{won:g} of {len(guesses)}" for name, won in points.items()}
