"""A tree's probability under the Yule and the uniform model, summed over its resolutions."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import gammaln

from phylo_dash.arrays import Floats
from phylo_dash.checked import checked
from phylo_dash.core.polytomy.catalan import log_catalan
from phylo_dash.core.polytomy.fan import polytomies_by_fan
from phylo_dash.core.polytomy.sample import Sample
from phylo_dash.core.polytomy.solve import MAX_STATES, Sampling, Solution, solve_all
from phylo_dash.printing import prints_anywhere
from phylo_dash.tree import Tree


@dataclass(frozen=True, eq=False)
class LikelihoodRatio(Sampling):
    """The Yule model against the uniform one. All logarithms are natural."""

    #: ln(P_Yule / P_uniform).
    log_ratio: float
    #: Of `log_ratio` and of `log_yule`; 0 when exact.
    standard_error: float
    #: The thesis's decision: reject Yule when the ratio is at most 1.
    rejects_yule: bool
    #: Whether the ratio is exactly 1.
    is_tie: bool
    #: Of the labelled tree; with polytomies, the sum over its binary resolutions.
    log_yule: float
    log_uniform: float
    #: Of the tree (or any one resolution) together with any one rank function.
    log_ranked_yule: float
    #: Likewise, all rank functions being equally likely; None with polytomies, whose resolutions
    #: have different numbers of rank functions.
    log_ranked_uniform: float | None
    #: ln of the number of binary resolutions.
    log_resolutions: float
    #: By vertex, the clade taken as a tree of its own: `tips`, `log_ratio`, `standard_error`.
    clades: pd.DataFrame

    @prints_anywhere
    def __repr__(self) -> str:
        error = f" ± {self.standard_error:.2g}" if self.sampled else ""
        return f"<LikelihoodRatio: ln(P_Yule/P_uniform) = {self.log_ratio:.6g}{error}>"

    @property
    def too_close_to_call(self) -> bool:
        """Whether sampling error could reverse the decision."""
        return abs(self.log_ratio) < 2 * self.standard_error


def log_tree_count(tips: ArrayLike) -> Floats:
    """ln (2n−3)!!, the number of rooted binary trees on n labelled tips."""
    tips = np.asarray(tips)
    return gammaln(2 * tips - 1) - gammaln(tips) - (tips - 1) * math.log(2)


@checked
def likelihood_ratio(tree: Tree, *, seed: int = 0, max_states: int = MAX_STATES) -> LikelihoodRatio:
    """How much likelier the tree is under the Yule model than under the uniform one.

    For a binary tree the ratio is c_(n−1) / Π λ_v (Gernhard 2006, chapter 2). A ratio near 1 is
    decided in integers. The cost is linear in the tree, but a large polytomy costs children ×
    √clades, and is refused if children × clades passes 25 million.

    Parameters
    ----------
    tree
        A polytomy stands for all its binary resolutions. The order of children does not matter.
    seed, max_states
        The resolutions are summed exactly at a polytomy of at most `max_states` states, and
        otherwise sampled from `seed`.

    Returns
    -------
    LikelihoodRatio
        `log_ratio` with its `standard_error`, the two probabilities as `log_yule` and
        `log_uniform`, the thesis's decision `rejects_yule`, and a table of all `clades`.

    Examples
    --------
    >>> from phylo_dash.io.trees.read import read_tree
    >>> round(likelihood_ratio(read_tree(b"((a,b),c,d);")).log_ratio, 6)
    0.105361
    """
    count, tips = tree.num_interior, tree.tips_below[: tree.num_interior]
    starts = np.arange(count)
    ends = starts + tree.interior_below

    def clade_sums(by_vertex: Floats) -> Floats:
        running = np.append(0, np.cumsum(by_vertex))
        return running[ends] - running[starts]

    terms, variances = -np.log(tips - 1), np.zeros(count)

    def add(solution: Solution, vertices: list[int]) -> None:
        degree = solution.fan.degree
        terms[vertices] = (
            solution.log_weight - log_tree_count(degree)
            if solution.fan.clades
            else -log_catalan(degree - 1)
        )
        if isinstance(solution, Sample):
            # Polytomies that are alike share one estimate, so their errors add up in full.
            copies = clade_sums(np.isin(starts, vertices).astype(np.float64))
            variances[:] += (copies * solution.standard_error) ** 2

    sampling = solve_all(tree, add, seed=seed, max_states=max_states)
    n = tree.num_tips
    log_ratio = math.fsum([float(log_catalan(n - 1)), *terms.tolist()])
    sign = (log_ratio > 0) - (log_ratio < 0)
    if not sampling.sampled and abs(log_ratio) < 1e-9 + 1e-13 * n:
        excess = _exact_ratio(tree) - 1
        log_ratio, sign = math.log1p(excess), (excess > 0) - (excess < 0)
    ratios = log_catalan(tips - 1) + clade_sums(terms)
    ratios[(tips == 3) | (tree.interior_below == 1)] = 0.0
    ratios[0] = log_ratio

    log_resolutions = math.fsum(log_tree_count(tree.num_children[tree.polytomies]).tolist())
    log_uniform = log_resolutions - float(log_tree_count(n))
    log_ranked_yule = (n - 1) * math.log(2) - math.lgamma(n + 1) - math.lgamma(n)
    return LikelihoodRatio(
        log_ratio=log_ratio,
        standard_error=math.sqrt(variances[0]),
        sampled=sampling.sampled,
        effective_share=sampling.effective_share,
        rejects_yule=sign <= 0,
        is_tie=sign == 0,
        log_yule=log_uniform + log_ratio,
        log_uniform=log_uniform,
        log_ranked_yule=log_ranked_yule,
        log_ranked_uniform=log_ranked_yule - log_ratio if tree.is_binary else None,
        log_resolutions=log_resolutions,
        clades=pd.DataFrame(
            {"tips": tips, "log_ratio": ratios, "standard_error": np.sqrt(variances)}
        ).rename_axis("vertex"),
    )


def _exact_ratio(tree: Tree) -> Fraction:
    if tree.num_interior == 1:
        return Fraction(1)
    n, forks = tree.num_tips, np.flatnonzero(tree.num_children == 2)
    ratio = Fraction(
        math.comb(2 * n - 2, n - 1), n * math.prod((tree.tips_below[forks] - 1).tolist())
    )
    for fan, vertices in polytomies_by_fan(tree).items():
        resolutions = math.prod(range(1, 2 * fan.degree - 2, 2))
        ratio *= (fan.exact_weight() / resolutions) ** len(vertices)
    return ratio
