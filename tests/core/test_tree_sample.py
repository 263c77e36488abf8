import math
import random
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from phylo_dash import PhyloDashError, progress
from phylo_dash.core.credible_tree import most_credible_tree, opening_tree
from phylo_dash.core.ranks.distributions import rank_probabilities
from phylo_dash.core.ranks.in_sample import rank_in_sample
from phylo_dash.core.tree_sample import clade_in_sample, kept_trees, sample_log_ratios
from phylo_dash.io.trees.read import read_trees
from phylo_dash.tree.rooting import root_on_edge
from tests.support.shapes import random_tree

SAMPLE = read_trees(b"(((a,c),b),d); ((a,b),(c,d)); (d,(c,(b,a))); [&R]((b,a),c,d);")


@pytest.mark.parametrize(
    ("count", "burn_in", "first"), [(100, 0.29, 29), (1001, 0.1, 100), (3, 0.99, 2), (5, 0, 0)]
)
def test_burn_in(count, burn_in, first):
    assert kept_trees(count, burn_in=burn_in) == range(first, count)


def test_log_ratios():
    # A 4-tip ladder has the ratio 5/6, the balanced tree 5/3, and the last is their 2:1 mixture.
    reports = []
    with progress.listening(reports.append):
        table = sample_log_ratios(SAMPLE, burn_in=0.25)
    assert table.index.tolist() == [1, 2, 3]
    assert np.exp(table["log_ratio"]).tolist() == pytest.approx([5 / 3, 5 / 6, 10 / 9])
    assert not table["standard_error"].any()
    assert max(reports) > 0.8


def test_a_clade_is_averaged_over_the_trees_that_contain_it():
    clade = clade_in_sample(SAMPLE, ["b", "a"])
    assert (clade.count, clade.total, clade.frequency) == (3, 4, 0.75)
    # Its rank is 2 or 3 in the second tree, 3 in the third and 2 in the fourth.
    assert clade.rank_probabilities == pytest.approx([0, 0.5, 0.5])
    assert clade.mean_rank == pytest.approx(2.5)
    absent = clade_in_sample(SAMPLE, ["a", "d"], every=2)
    assert (absent.count, absent.total, len(absent.rank_probabilities)) == (0, 2, 0)
    assert math.isnan(absent.mean_rank)


def test_an_outgroup_roots_every_tree_that_has_it():
    assert clade_in_sample(SAMPLE, ["a", "b", "c"], outgroup=["d"]).frequency == 1
    with pytest.warns(UserWarning, match="Left out 1 tree"):
        table = sample_log_ratios(SAMPLE, outgroup=["c", "d"])
    assert table.index.tolist() == [1, 2, 3]
    assert np.exp(table["log_ratio"]).tolist() == pytest.approx([5 / 3] * 3)


def test_each_tree_is_rooted_on_the_outgroups_that_it_has():
    text = "(o1,o2,((p,q),r)); (o1,r,(p,q)); (o2,q,(p,r)); (o1,q,(p,r));"
    clade = clade_in_sample(read_trees(text), ["p", "q"], outgroup=["o1", "O2"])
    assert (clade.count, clade.total, clade.left_out) == (2, 4, 0)
    trees = read_trees(text + "(p,q,r); ((o1,p),(o2,q));")
    with pytest.warns(UserWarning, match="Left out 2 trees") as warned:
        clade = clade_in_sample(trees, ["p", "q"], outgroup=["o1", "o2"])
    assert (clade.count, clade.total, clade.left_out) == (2, 4, 2)
    assert [warning.filename for warning in warned] == [__file__]


def test_an_unrooted_tree_is_one_tree_wherever_its_root_is_drawn():
    trees = read_trees("[&U](p,q,(r,(s,u))); [&U](s,u,(r,(p,q))); [&U]((p,(q,(r,s))),u);")
    for tips, count in {"pq": 2, "su": 2, "pqr": 2, "pqrs": 3, "pu": 1, "ps": 0}.items():
        with pytest.warns(UserWarning, match="3 of 3 trees may be unrooted"):
            clade = clade_in_sample(trees, list(tips))
        assert (clade.count, clade.rank_probabilities.sum()) == (
            count,
            pytest.approx(min(count, 1)),
        )
    with pytest.warns(UserWarning, match="may be unrooted"):
        sample_log_ratios(trees)
    with pytest.warns(UserWarning, match="may be unrooted"):
        rank_in_sample(read_trees("(p:1,q:2,(r:1,s:1):3);"), ["r", "s"], dated=True)


def test_the_most_credible_unrooted_tree_has_the_commonest_bipartitions():
    rng, trees, sides = random.Random(0), [], []
    for seed in range(40):
        tree = random_tree(6, seed)
        below = [frozenset(tree.clade_tips(vertex)) for vertex in range(5)]
        sides.append({frozenset({c, below[0] - c}) for c in below if len(c) < 5})
        trees.append(replace(root_on_edge(tree, rng.randrange(11)), rooted=False))
    counts = Counter(side for own in sides for side in own)
    best = max(range(40), key=lambda at: math.prod(counts[side] for side in sides[at]))
    assert most_credible_tree(trees) == best
    assert most_credible_tree(read_trees("(a,b,c);(b,c,a);")) == 0


def test_a_posterior_sample_against_a_literal_count(shared):
    trees = read_trees(shared / "trees" / "beast2_posterior.trees")
    tips = {"Homo_sapiens", "Pan"}
    having = [t for t in trees[100:] if set(t.clade_tips(t.mrca(*tips))) == tips]
    clade = clade_in_sample(trees, tips, burn_in=0.1)
    assert (clade.count, clade.total) == (len(having), 901)
    expected = np.mean([rank_probabilities(t, t.mrca(*tips)) for t in having], axis=0)
    assert clade.rank_probabilities == pytest.approx(expected)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sample_log_ratios(SAMPLE, burn_in=10), "a share"),
        (lambda: sample_log_ratios(SAMPLE, every=0), "Thinning"),
        (lambda: sample_log_ratios([]), "no trees"),
        (lambda: sample_log_ratios(SAMPLE, outgroup=["x"]), "can be rooted.*“x”"),
        (lambda: sample_log_ratios(SAMPLE, outgroup=["d", "x"]), "all of this outgroup.*“x”"),
        (lambda: clade_in_sample(SAMPLE, ["a"]), "two tips"),
        (lambda: clade_in_sample(SAMPLE, ["a", "x"]), "tip called “x”"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(PhyloDashError, match=message):
        call()


def test_a_repeated_name_finds_its_clade():
    assert clade_in_sample(SAMPLE, ["a", "b", "a"]).count == 3
    assert clade_in_sample(read_trees(b"(((a,a),b),c);"), ["a", "b", "a"]).mean_rank == 2


def test_the_most_credible_tree_has_the_highest_product_of_frequencies():
    trees = [random_tree(6, seed) for seed in range(60)]
    clades = [{frozenset(t.clade_tips(v)) for v in range(5)} for t in trees]
    counts = Counter(clade for own in clades[6:] for clade in own)
    best = max(range(6, 60), key=lambda at: math.prod(counts[clade] for clade in clades[at]))
    assert most_credible_tree(trees) == opening_tree(trees) == best


def test_a_few_trees_or_trees_of_other_tips_open_on_the_first():
    assert opening_tree(SAMPLE) == 0
    assert opening_tree([random_tree(tips, 0) for tips in range(20, 4, -1)]) == 0
