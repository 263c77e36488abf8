"""Summaries over a sample of trees, such as a posterior sample or bootstrap replicates."""

import hashlib
import math
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from phylo_dash import progress
from phylo_dash.arguments import whole_number
from phylo_dash.arrays import Floats
from phylo_dash.checked import CALLER, checked
from phylo_dash.core.clade_keys import CladeKeys, clade_key, spelled_as_in
from phylo_dash.core.models.likelihood import likelihood_ratio
from phylo_dash.core.ranks.distributions import RankDistribution, rank_probabilities
from phylo_dash.errors import PhyloDashError
from phylo_dash.tree import Tree
from phylo_dash.tree.rooting import root_on_edge, root_on_outgroup
from phylo_dash.words import counted

#: Unless told otherwise, a sample is thinned to this many trees, and to this many tips in all.
_MOST_TREES, _MOST_TIPS = 1000, 300_000
#: Fewer trees than this are hardly a Markov chain, so they start with no burn-in.
_SHORTEST_CHAIN = 50


@dataclass(frozen=True, repr=False)
class CladeInSample:
    """How often a clade occurs in a sample, and when it splits in the trees that have it."""

    #: The trees that contain the clade, and the trees looked at.
    count: int
    total: int
    #: P[rank = i] averaged over the trees that contain the clade; index 0 is rank 1.
    #: Empty if none does.
    rank_probabilities: Floats
    #: The trees that could not be rooted on the outgroup, and are no part of `total`.
    left_out: int = 0

    @property
    def frequency(self) -> float:
        return self.count / self.total

    @property
    def mean_rank(self) -> float:
        return self.distribution.mean if self.count else math.nan

    @property
    def distribution(self) -> RankDistribution:
        """`rank_probabilities` with their `interval()`."""
        if not self.count:
            raise PhyloDashError("No tree of the sample has this clade, so it has no rank.")
        return RankDistribution(self.rank_probabilities)

    def __repr__(self) -> str:
        mean = f", mean rank {self.mean_rank:.2f}" if self.count else ""
        others = f"; {self.left_out:,} left out" if self.left_out else ""
        return f"<CladeInSample: in {self.count:,} of {self.total:,} trees{mean}{others}>"


class Visit(NamedTuple):
    """How many trees a pass over a sample used, and how many it could not root on the outgroup."""

    used: int
    left_out: int
    #: Of the trees used, those that may be unrooted.
    unrooted: int

    def warn(self, what: str) -> None:
        """Tell the caller of a public function. `what` is what depends on the root."""
        if self.left_out:
            warnings.warn(left_out_note(self.left_out), stacklevel=CALLER + 1)
        if self.unrooted:
            warnings.warn(
                f"{self.unrooted:,} of {counted(self.used, 'tree')} may be unrooted, and {what} "
                "depend on where the root is. Root the trees on an outgroup.",
                stacklevel=CALLER + 1,
            )


def left_out_note(count: int) -> str:
    return (
        f"Left out {counted(count, 'tree')} with none of the outgroup's tips, or with no branch "
        "that separates them from the others."
    )


def usual_burn_in(count: int) -> float:
    """The share of `count` trees that is dropped unless the user says otherwise."""
    return 0.1 if count >= _SHORTEST_CHAIN else 0.0


def usual_thinning(trees: Sequence[Tree], burn_in: float) -> int:
    """One tree in how many keeps a pass over the sample to a second or two."""
    kept = kept_trees(len(trees), burn_in=burn_in)
    return math.ceil(len(kept) / max(min(_MOST_TREES, _MOST_TIPS // trees[0].num_tips), 1))


def kept_trees(count: int, *, burn_in: float = 0.0, every: int = 1) -> range:
    """The indices left after dropping the first `burn_in` of `count` trees, and thinning.

    `burn_in` is a share, and the number of trees it drops is rounded down.

    >>> kept_trees(1001, burn_in=0.1, every=2)
    range(100, 1001, 2)
    """
    if not 0 <= burn_in < 1:
        raise PhyloDashError(f"The burn-in is a share from 0 to below 1, not {burn_in}.")
    whole_number(every, "Thinning", 1)
    if count < 1:
        raise PhyloDashError("The sample has no trees.")
    return range(min(math.floor(round(count * burn_in, 6)), count - 1), count, every)


@checked
def sample_log_ratios(
    trees: Sequence[Tree],
    *,
    burn_in: float = 0.0,
    every: int = 1,
    outgroup: Sequence[str] = (),
    seed: int = 0,
) -> pd.DataFrame:
    """The `likelihood_ratio` of each kept tree of a sample. Each distinct shape costs one.

    Parameters
    ----------
    trees, burn_in, every
        The sample, the share to drop from its start, and one in how many of the rest to keep.
    outgroup
        Each tree is first rooted on those of these tips that it has. It is left out, with a
        warning, if it has none or no edge separates them from the rest. With no outgroup, trees
        that may be unrooted get a warning.
    seed
        Serves large polytomies.

    Returns
    -------
    DataFrame
        By index in `trees`, the `log_ratio` and its `standard_error`.

    Examples
    --------
    >>> from phylo_dash import read_trees
    >>> trees = read_trees(b"((a,b),(c,d)); (((a,b),c),d);")
    >>> sample_log_ratios(trees)["log_ratio"].round(2).tolist()
    [0.51, -0.18]
    """
    kept = kept_trees(len(trees), burn_in=burn_in, every=every)
    table, visit = log_ratios_of(trees, kept, outgroup, seed)
    visit.warn("their log ratios")
    return table


def log_ratios_of(
    trees: Sequence[Tree], kept: range, outgroup: Sequence[str], seed: int = 0
) -> tuple[pd.DataFrame, Visit]:
    """`sample_log_ratios`, with the grounds for its warnings in their place."""
    rows = {}
    by_shape: dict[bytes, tuple[float, float]] = {}

    def add(index: int, tree: Tree) -> None:
        shape = hashlib.sha256(tree.parent.tobytes()).digest()
        if shape not in by_shape:
            result = likelihood_ratio(tree, seed=seed)
            by_shape[shape] = result.log_ratio, result.standard_error
        rows[index] = by_shape[shape]

    visit = visit_trees(trees, kept, outgroup, add)
    table = pd.DataFrame.from_dict(rows, orient="index", columns=["log_ratio", "standard_error"])
    return table.rename_axis("tree"), visit


def log_ratio_quantiles(table: pd.DataFrame, shares: Sequence[float]) -> pd.DataFrame:
    """For each share, the first row of `sample_log_ratios` with that share at or below it.

    A quantile is one tree's value, never a blend of two, so it keeps that tree's standard error.
    """
    places = [max(math.ceil(share * len(table)) - 1, 0) for share in shares]
    return table.sort_values("log_ratio").iloc[places]


@checked
def clade_in_sample(
    trees: Sequence[Tree],
    tips: Iterable[str],
    *,
    burn_in: float = 0.0,
    every: int = 1,
    outgroup: Sequence[str] = (),
) -> CladeInSample:
    """A clade's frequency and averaged rank distribution, at the cost of one pass over a sample.

    Ranks come from each tree's shape under Yule, with polytomies hard; `rank_in_sample` uses the
    trees' dates. A tree that may be unrooted has the clade if an edge separates `tips` from the
    rest. Its ranks are arbitrary, and a warning says so.

    Parameters
    ----------
    trees, burn_in, every, outgroup
        As in `sample_log_ratios`.
    tips
        Exactly those of the clade. A name given twice counts once, unless two tips have it.

    Returns
    -------
    CladeInSample
        `count`, `total`, `left_out`, `frequency`, `rank_probabilities` and `mean_rank`.

    Examples
    --------
    >>> from phylo_dash import read_trees
    >>> clade_in_sample(read_trees(b"((a,b),(c,d)); (((a,c),b),d);"), ["a", "b"])
    <CladeInSample: in 1 of 2 trees, mean rank 2.50>
    """
    kept = kept_trees(len(trees), burn_in=burn_in, every=every)
    found, visit = clade_among(trees, kept, outgroup, tips)
    visit.warn("the clade's ranks")
    return found


def clade_among(
    trees: Sequence[Tree], kept: range, outgroup: Sequence[str], tips: Iterable[str]
) -> tuple[CladeInSample, Visit]:
    """`clade_in_sample`, with the grounds for its warnings in their place."""
    names, keys = spelled_as_in(trees[kept[0]], tips), CladeKeys()
    key, count, summed = clade_key(names), 0, np.zeros(0)

    def add(_: int, tree: Tree) -> None:
        nonlocal count, summed
        found = np.flatnonzero(keys.of_vertices(tree) == key)
        if not len(found) and tree.may_be_unrooted and (edge := keys.edge_beside(tree, key)):
            # The root was drawn inside the clade, so it moves to a tip outside.
            tree = root_on_edge(tree, tree.num_interior + int(tree.first_tip[edge]))
            found = np.flatnonzero(keys.of_vertices(tree) == key)
        if len(found):
            count += 1
            summed = np.pad(summed, (0, max(tree.num_interior - len(summed), 0)))
            summed[: tree.num_interior] += rank_probabilities(tree, int(found[0]))

    visit = visit_trees(trees, kept, outgroup, add)
    keys.check_seen(names)
    return CladeInSample(count, visit.used, summed / max(count, 1), visit.left_out), visit


def visit_trees(
    trees: Sequence[Tree], kept: range, outgroup: Sequence[str], add: Callable[[int, Tree], None]
) -> Visit:
    """Pass each kept tree to `add`, rooted on as much of any `outgroup` as it has."""
    rooting = _Rooting(outgroup)
    used = unrooted = 0
    for done, index in enumerate(kept):
        start, middle, end = ((done + part) / len(kept) for part in (0, 0.5, 1))
        with progress.stage(start, middle):
            tree = rooting.rooted(trees[index])
        if tree is not None:
            with progress.stage(middle, end):
                add(index, tree)
            used += 1
            unrooted += tree.may_be_unrooted
    rooting.check(used)
    return Visit(used, len(kept) - used, unrooted)


class _Rooting:
    """Roots one tree after another on an outgroup, of which each may lack a part."""

    def __init__(self, outgroup: Sequence[str]) -> None:
        self._outgroup = [outgroup] if isinstance(outgroup, str) else list(outgroup)
        #: The names that no tree has had so far, each with a tree's refusal of it.
        self._unseen = dict.fromkeys(self._outgroup, "")
        self._cause = ""

    def rooted(self, tree: Tree) -> Tree | None:
        if not self._outgroup:
            return tree
        present = [name for name in self._outgroup if self._has(tree, name)]
        try:
            return root_on_outgroup(tree, present) if present else None
        except PhyloDashError as error:
            self._cause = str(error)
            return None

    def check(self, used: int) -> None:
        """Refuse an outgroup that rooted no tree, or has a name that is in none."""
        if self._unseen or not used:
            cause = next(iter(self._unseen.values()), self._cause)
            which = "all of this" if used else "this"
            raise PhyloDashError(
                f"No tree of the sample can be rooted on {which} outgroup. {cause}"
            )

    def _has(self, tree: Tree, name: str) -> bool:
        try:
            if name not in tree.tip_names:
                tree.check_node(name)
        except PhyloDashError as error:
            if name in self._unseen:
                self._unseen[name] = str(error)
            return False
        self._unseen.pop(name, None)
        return True
