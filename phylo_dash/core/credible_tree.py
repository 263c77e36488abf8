"""The one tree that best stands for a sample."""

from collections.abc import Sequence

import numpy as np

from phylo_dash.checked import checked
from phylo_dash.core.clade_keys import CladeKeys, Keys
from phylo_dash.core.tree_sample import kept_trees, usual_burn_in, usual_thinning, visit_trees
from phylo_dash.errors import PhyloDashError
from phylo_dash.tree import Tree

#: Fewer trees than this are alternatives, such as a best tree and two bounds, and no sample.
SMALLEST_SAMPLE = 10


def is_sample(trees: Sequence[Tree]) -> bool:
    """Whether these are many trees of one set of tips, going by the first, middle and last."""
    if len(trees) < SMALLEST_SAMPLE:
        return False
    try:
        return len({frozenset(trees[at].tip_names) for at in (0, len(trees) // 2, -1)}) == 1
    except PhyloDashError:
        return False


@checked
def most_credible_tree(
    trees: Sequence[Tree], *, burn_in: float | None = None, every: int | None = None
) -> int:
    """Find the maximum clade credibility tree of a sample (Heled and Bouckaert 2013).

    Parameters
    ----------
    trees
        If most may be unrooted, their bipartitions are counted instead of their clades.
    burn_in
        The share to drop from the start: by default a tenth, or none of fewer than 50 trees.
    every
        One in so many of the rest is kept: by default enough to leave at most 1,000 trees and
        300,000 tips, so that a long chain costs no more than a short one.

    Returns
    -------
    int
        The index of the kept tree whose clades have the highest product of frequencies; of equals,
        the first.

    Examples
    --------
    >>> from phylo_dash import read_trees
    >>> most_credible_tree(read_trees(b"((a,c),(b,d)); ((a,b),(c,d)); ((d,c),(a,b));"))
    1
    """
    burn_in = usual_burn_in(len(trees)) if burn_in is None else burn_in
    every = usual_thinning(trees, burn_in) if every is None else every
    kept, keys = kept_trees(len(trees), burn_in=burn_in, every=every), CladeKeys()
    clades: list[Keys] = []
    bipartitions: list[Keys] = []

    def add(_: int, tree: Tree) -> None:
        clades.append(keys.of_vertices(tree))
        bipartitions.append(keys.of_bipartitions(tree))

    visit = visit_trees(trees, kept, (), add)
    by_tree = bipartitions if 2 * visit.unrooted > visit.used else clades
    _, kinds, counts = np.unique(np.concatenate(by_tree), return_inverse=True, return_counts=True)
    sizes = np.array([len(each) for each in by_tree])
    scores = np.zeros(len(kept))
    np.add.at(scores, np.repeat(np.arange(len(kept)), sizes), np.log(counts / len(kept))[kinds])
    # A split that a tree leaves unresolved counts as seen once, or a star would always win.
    scores -= (sizes.max() - sizes) * np.log(len(kept))
    # The order of a tree's clades changes the last digits of its sum.
    return kept[int(np.argmax(scores >= scores.max() - 1e-9))]


def opening_tree(trees: Sequence[Tree]) -> int:
    """The index of the tree that a file opens on: a sample's most credible one, else the first."""
    try:
        return most_credible_tree(trees) if is_sample(trees) else 0
    except PhyloDashError:
        # One unreadable tree must not keep the file shut. The sample's summary names it.
        return 0
