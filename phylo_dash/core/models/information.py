"""Entropies and Kullback–Leibler distances of the two models, in natural logarithms."""

import math
from dataclasses import dataclass

import numpy as np

from phylo_dash.checked import checked
from phylo_dash.core.models.counts import central_binomials
from phylo_dash.core.models.limits import check_tips
from phylo_dash.core.polytomy.catalan import log_catalan


@dataclass(frozen=True)
class Distances:
    #: The mean of ln(P_Yule/P_uniform) over Yule trees.
    yule_uniform: float
    #: The mean of ln(P_uniform/P_Yule) over uniform trees.
    uniform_yule: float


@dataclass(frozen=True)
class Entropies:
    yule: float
    uniform: float


@dataclass(frozen=True)
class SSums:
    #: The mean of Σ ln λ over uniform trees, for each tip.
    s: float
    #: The thesis's S′, an increasing lower bound on it.
    lower_bound: float


@checked
def kl_distances(n: int) -> Distances:
    """Both Kullback–Leibler distances (thesis, Theorems 2.3.6 and 2.3.10), exactly, in O(n).

    Parameters
    ----------
    n
        The number of tips. Below four the models are the same.

    Returns
    -------
    Distances
        `yule_uniform`, the mean log ratio of Yule trees, and `uniform_yule`, minus that of uniform
        trees.

    Examples
    --------
    >>> round(kl_distances(218).yule_uniform, 4)
    37.1835
    """
    n = check_tips(n)
    if n < 4:
        return Distances(0.0, 0.0)
    # Below its root a Yule tree has 2n/(m(m+1)) clades of m tips on average.
    sizes = np.arange(3.0, n)
    under_yule = math.log(n - 1) + 2 * n * np.sum(np.log(sizes - 1) / (sizes * (sizes + 1)))
    catalan = float(log_catalan(n - 1))
    return Distances(catalan - float(under_yule), n * s_sums(n).s - catalan)


@checked
def entropies(n: int) -> Entropies:
    """The entropy of each model over labelled trees (thesis, Lemma 2.3.5), exactly, in O(n).

    Parameters
    ----------
    n
        The number of tips.

    Returns
    -------
    Entropies
        `yule` and `uniform`, in natural logarithms.

    Examples
    --------
    >>> round(math.exp(entropies(4).uniform))
    15
    """
    n = check_tips(n)
    uniform = float(np.log(np.arange(1.0, 2 * n - 2, 2)).sum())
    return Entropies(uniform - kl_distances(n).yule_uniform, uniform)


@checked
def s_sums(n: int) -> SSums:
    """The thesis's S_n and S′_n. Because they pass ln 4, d(uniform, Yule) grows linearly.

    The cost is O(n) (Gernhard 2006, Theorem 2.3.10).

    Parameters
    ----------
    n
        The number of tips.

    Returns
    -------
    SSums
        `s`, the mean of Σ ln λ for each tip of a uniform tree, and its `lower_bound` S′.

    Examples
    --------
    >>> round(s_sums(200).lower_bound, 5)
    1.44348
    """
    n = check_tips(n)
    central = central_binomials(n)
    i = np.arange(1.0, n)
    terms = np.log(i) / (i + 1) * central[1:]
    return SSums(float(np.sum(terms * central[-2::-1]) / central[-1]), float(terms.sum()))
