"""The whole tree, coloured by one finding of Check."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from phylo_dash.arrays import Floats
from phylo_dash.charts import style
from phylo_dash.charts.tree.layout import Colouring, Decor, Mark
from phylo_dash.core.check.branches import LENGTH_KINDS, OddLengths, WeakSupport
from phylo_dash.core.check.groups import STATUSES, Grouping
from phylo_dash.core.check.names import REPEATED
from phylo_dash.core.check.splits import by_branches
from phylo_dash.core.models.limits import LEVEL
from phylo_dash.prose.check import groups, sentences
from phylo_dash.tree import Tree

#: The worst, the doubtful and the sound. The last is blue so that it stands apart from the first.
_BAD, _DOUBTFUL, _GOOD = style.VERMILION, style.ORANGE, style.BLUE
#: The usual colour of a selection would pass for a finding.
SELECTED = style.PINK
#: A few marks point to the worst places; the colours show the rest.
_MOST_LABELLED, _MOST_MARKED = 8, 60


def resolution_decor(tree: Tree, clades: pd.DataFrame) -> Decor:
    """Colours each clade by its share of splits, and marks the largest polytomies."""
    share = 100 * clades.share.to_numpy()
    # A tip takes its parent's colour, so that a polytomy of tips shows in full.
    by_node = np.append(share, share[tree.parent[tree.num_interior :]])
    scale = (_BAD, _DOUBTFUL, "#B9BDC4", _GOOD)
    return Decor(
        colouring=Colouring(by_node, "% of the clade's splits resolved", scale, (0, 100)),
        marks={
            vertex: Mark(
                _BAD, f"{tree.num_children[vertex]:,} branches", "diamond", "Large polytomy"
            )
            for vertex in by_branches(tree)[:_MOST_LABELLED].tolist()
        },
        hover=partial(sentences.resolution_at, tree),
    )


def groups_decor(tree: Tree, found: Grouping) -> Decor:
    """Colours the tips of each group by what the tree says of it."""
    places = found.table.status.map(STATUSES.index).reindex(found.membership.groups)
    # The place of no group is −1, and so the last.
    by_tip = np.append(places.to_numpy(dtype=float), np.nan)[found.membership.of_tip]
    colours = dict(zip(groups.STATUS_NAMES.values(), (_BAD, _DOUBTFUL, _GOOD), strict=True))
    return Decor(
        colouring=Colouring.of_categories(_spread_up(tree, by_tip), "Group", colours),
        hover=partial(groups.group_at, tree, found),
    )


def one_group_decor(tree: Tree, found: Grouping, group: str) -> Decor:
    """Colours one group, its strays and its intruders, and marks some of those."""
    strays, intruders = found.strays_and_intruders(group)
    by_node = np.full(tree.num_nodes, np.nan)
    by_node[tree.num_interior + found.members(group)] = 0
    by_node[strays], by_node[intruders] = 1, 2
    colours = {"its tips": _GOOD, "strays": _DOUBTFUL, "intruders": _BAD}
    marks = dict.fromkeys(_even_share(strays), Mark(_DOUBTFUL, symbol="diamond", meaning="Stray"))
    marks |= dict.fromkeys(_even_share(intruders), Mark(_BAD, symbol="square", meaning="Intruder"))
    places = _spread_up(tree, by_node[tree.num_interior :])
    return Decor(
        colouring=Colouring.of_categories(places, group, colours),
        marks=marks,
        hover=partial(groups.group_at, tree, found),
    )


def _even_share(nodes: list[int]) -> list[int]:
    """As many as may be marked. The first few would crowd one end of the tree, and mislead."""
    return sorted(nodes)[:: max(math.ceil(len(nodes) / _MOST_MARKED), 1)]


def _spread_up(tree: Tree, by_tip: Floats) -> Floats:
    """By node, the value that all its tips share, or else NaN."""
    changes = np.append(0, np.cumsum(by_tip[1:] != by_tip[:-1]))
    first = tree.first_tip
    return np.where(changes[first] == changes[first + tree.tips_below - 1], by_tip[first], np.nan)


def names_decor(tree: Tree, pairs: pd.DataFrame) -> Decor:
    places = np.full(tree.num_nodes, np.nan)
    places[pairs.loc[pairs.likely_same, ["tip", "other"]].to_numpy()] = 1
    places[pairs.loc[pairs.kind == REPEATED, ["tip", "other"]].to_numpy()] = 0
    colours = {"repeated": _BAD, "nearly repeated": _DOUBTFUL}
    return _by_category(places, "Name", colours, partial(sentences.names_at, tree, pairs))


def support_decor(tree: Tree, weak: WeakSupport) -> Decor:
    places = np.where(np.isnan(tree.support), np.nan, tree.support >= weak.below)
    places[0] = np.nan
    colours = {f"below {weak.below:g}": _BAD, f"{weak.below:g} or more": _GOOD}
    return Decor(
        colouring=Colouring.of_categories(places, "Support", colours),
        hover=partial(sentences.support_at, tree, weak),
    )


def lengths_decor(tree: Tree, odd: OddLengths) -> Decor:
    places = np.full(tree.num_nodes, np.nan)
    places[odd.table.index] = odd.table.kind.map(LENGTH_KINDS.index)
    colours = dict(zip(LENGTH_KINDS, (_BAD, style.GREEN, _DOUBTFUL, style.SKY), strict=True))
    return _by_category(places, "Branch length", colours, partial(sentences.length_at, odd))


def balance_decor(tree: Tree, splits: pd.DataFrame) -> Decor:
    places = np.full(tree.num_nodes, np.nan)
    places[splits.index[splits.p <= LEVEL]] = 2
    places[splits.index[splits.corrected_p <= LEVEL]] = 0
    places[splits.index[splits.likely_outgroup]] = 1
    colours = {
        "too lopsided for Yule": _BAD,
        "likely outgroup": _GOOD,
        "only before correction": _DOUBTFUL,
    }
    return _by_category(places, "Split", colours, partial(sentences.balance_at, splits))


def _by_category(
    places: Floats, title: str, colours: dict[str, str], hover: Callable[[int], str]
) -> Decor:
    """For rare findings, which one thin branch would hide: marks too, worst category first."""
    marks: dict[int, Mark] = {}
    for place, colour in enumerate(colours.values()):
        nodes = np.flatnonzero(places == place).tolist()
        if marks and len(marks) + len(nodes) > _MOST_MARKED:
            break
        marks |= dict.fromkeys(_even_share(nodes), Mark(colour, symbol="diamond"))
    return Decor(
        colouring=Colouring.of_categories(places, title, colours), marks=marks, hover=hover
    )
