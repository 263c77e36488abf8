"""`timing`: the choice of basis, and each basis against a literal reading."""

from itertools import permutations

import dendropy
import numpy as np
import pytest
from dendropy.calculate.statistics import empirical_hpd

import phylo_dash
from phylo_dash import PhyloDashError, read_tree, read_trees, timing
from phylo_dash.core.ranks.drawn import DrawnRanks
from phylo_dash.core.timing.lengths import guess_lengths, has_dated_tips

SHAPE = read_tree("((((a,b)ab,c),d)Big,(e,f)Small);")
DATED = "((((a:1,b:1)ab:1,c:2):1,d:3)Big:7,(e:8,f:8)Small:2);"
LATE = DATED.replace("(e:8,f:8)Small:2", "(e:2.5,f:2.5)Small:7.5")
OTHER_SHAPE = "((((a:1,c:1):1,b:2):1,d:3)Big:7,(e:8,f:8)Small:2);"


def test_the_basis_is_the_first_that_applies_and_takes_the_ages():
    dated, sample = read_tree(DATED), read_trees(DATED + LATE)
    assert [timing(given).basis for given in (sample, dated, SHAPE)] == [
        *("sample", "dates", "empirical")
    ]
    assert {timing(given, ages={0: 9}).basis for given in (sample, dated, SHAPE)} == {"empirical"}
    assert timing(dated, lengths="nothing").basis == "empirical"
    assert timing(read_trees("((a,b),c);((a,c),b);")).basis == "empirical"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"basis": "dates"}, "needs a tree whose branch lengths are times"),
        ({"basis": "sample"}, "needs a sample"),
        ({"basis": "best"}, "is one of"),
        ({"lengths": "years"}, "Lengths are"),
        ({"ages": {"Big": 3}}, "The root needs an age"),
        ({"ages": {0: 2, "Big": 3}}, "older than its ancestor"),
    ],
)
def test_what_cannot_be_done_is_refused_at_once(options, words):
    with pytest.raises(PhyloDashError, match=words):
        timing(SHAPE, **options)


def test_ages_that_a_basis_cannot_use_are_warned_of():
    with pytest.warns(UserWarning, match="does not use the known ages"):
        found = timing(SHAPE, ages={0: 9, "Small": 8}, basis="yule")
    assert (found.compare("Small", "Big"), found.ages["age"][0]) == (0.25, 1)


@pytest.mark.parametrize("model", ["yule", "empirical"])
@pytest.mark.parametrize("polytomies", ["hard", "soft"])
def test_the_bases_of_shape_give_the_released_numbers(model, polytomies):
    tree, options = phylo_dash.load_example("primates"), {"polytomies": polytomies, "seed": 3}
    found, options = timing(tree, basis=model, **options), {**options, "model": model}
    assert found.compare_matrix().equals(phylo_dash.compare_matrix(tree, **options))
    assert found.rank_moments.equals(phylo_dash.rank_moments(tree, **options))
    own = found.rank_distribution(9).probabilities
    assert np.array_equal(own, phylo_dash.rank_probabilities(tree, 9, **options))
    bins = phylo_dash.binned_rank_matrix(tree, [3, 9], 9, **options).probabilities
    assert np.array_equal(found.binned_rank_matrix([3, 9], 9).probabilities, bins)


@pytest.mark.parametrize("more", [{}, {"ab": 1, "Small": (6, 9)}])
def test_known_ages_date_the_tree_as_date_tree_does_and_order_it(more):
    ages = {0: 10, "Big": 3, **more}
    found = timing(SHAPE, ages=ages)
    assert found.ages.equals(phylo_dash.date_tree(SHAPE, ages))
    small = found.dates.drawn.shares[:, SHAPE.vertex("Small")] * found.dates.drawn.unit
    assert found.compare("Small", "Big") == pytest.approx(np.mean(small > 3))
    assert (found.compare("Small", "Big") == 1) == bool(more)


def test_drawn_orders_under_constant_rates_are_the_thesis_s():
    tree = phylo_dash.load_example("thesis")
    drawn = DrawnRanks.of_ages(timing(tree, basis="yule").dates.drawn.shares)
    shares, errors = drawn.order(np.arange(8))
    off = np.abs(shares - phylo_dash.compare_matrix(tree).to_numpy()) / errors
    assert off[~np.eye(8, dtype=bool)].max() < 4


def test_two_splits_of_one_known_age_are_tied_whichever_is_written_first():
    for newick in "((a,b)X,(c,d)Y);", "((c,d)Y,(a,b)X);":
        found = timing(read_tree(newick), ages={0: 9, "X": 4, "Y": 4})
        assert found.compare("X", "Y") == 0.5
        assert found.rank_distribution("X").probabilities.tolist() == [0, 0.5, 0.5]


def test_drawn_ranks_against_their_definition():
    ages = np.random.default_rng(1).integers(0, 5, (30, 6)).astype(np.float32)
    ages[:, 0] = 9
    found = DrawnRanks.of_ages(ages)
    for u in range(6):
        literal = np.zeros(6)
        for row in ages:
            older, tied = int((row > row[u]).sum()), int((row == row[u]).sum())
            literal[older : older + tied] += 1 / tied / len(ages)
        assert found.probabilities(u) == pytest.approx(literal)
        mean, variance, *_ = found.moments()[u]
        assert mean == pytest.approx(literal @ np.arange(1, 7))
        assert variance == pytest.approx(literal @ (np.arange(1, 7) - mean) ** 2, rel=0.04)
        before = [np.mean((ages[:, u] > other) + (ages[:, u] == other) / 2) for other in ages.T]
        assert found.order(np.arange(6))[0][u] == pytest.approx(before)


def test_a_dated_tree_gives_its_own_dates_and_intervals(real_tree):
    tree = real_tree("beast1_mcc.tree")
    found = timing(tree)
    assert (found.basis, tree.is_ultrametric) == ("dates", False)
    assert np.array_equal(found.ages[["lower", "upper"]], tree.age_intervals)
    age = found.ages["age"].to_numpy()
    assert np.array_equal(found.compare_matrix(), age[:, None] > age)
    assert found.rank_moments["mean"].tolist() == phylo_dash.observed_ranks(tree).tolist()


def test_a_clade_counts_in_the_sampled_trees_that_have_it():
    found = timing(read_trees(2 * DATED + LATE + OTHER_SHAPE), index=0)
    assert found.compare("Small", "Big") == 0.75
    assert found.ages.loc[found.tree.vertex("Small"), "age"] == pytest.approx(6.625)
    assert found.rank_distribution("ab").probabilities.tolist() == [0, 0, 0, 0, 1]
    assert found.trees_with(found.tree.vertex("ab")) == 3
    lone = timing(read_trees(DATED + OTHER_SHAPE), index=0, burn_in=0.5)
    assert np.isnan(lone.compare("ab", "Small")) and lone.compare("Big", "ab") == 1
    with pytest.raises(PhyloDashError, match="No tree of the sample has the clade ab"):
        lone.rank_distribution("ab")


def test_a_posterior_sample_against_dendropy_and_treeannotator(shared, real_tree):
    path = shared / "trees" / "beast2_posterior.trees"
    found = timing(read_trees(path))
    tree, ages = found.tree, {}
    for other in dendropy.TreeList.get(path=path, schema="nexus", preserve_underscores=True)[100:]:
        other.calc_node_ages(ultrametricity_precision=1e-4)
        for node in other.internal_nodes():
            clade = frozenset(leaf.taxon.label for leaf in node.leaf_iter())
            ages.setdefault(clade, []).append(node.age)
    annotated = real_tree("beast2_mcc.tree")
    for vertex, (age, *interval) in found.ages.iterrows():
        tips = tree.clade_tips(vertex)
        theirs = ages[frozenset(tips)]
        assert (age, found.trees_with(vertex)) == pytest.approx((np.mean(theirs), len(theirs)))
        # DendroPy's interval holds one tree more.
        assert interval == pytest.approx(empirical_hpd(theirs), rel=0.05)
        assert interval == pytest.approx(annotated.age_intervals[annotated.mrca(tips)])
    summary = read_tree(phylo_dash.write_dated_nexus(found.dates, unit="Ma").encode())
    assert phylo_dash.tree_ages(summary) == pytest.approx(found.ages["age"].to_numpy())
    assert summary.age_intervals == pytest.approx(found.ages[["lower", "upper"]].to_numpy())


def test_a_serial_sample_is_dated_and_its_summary_keeps_the_tips_ages():
    found = timing(read_trees("((a:1,b:3):1,c:2.5);((b:4,a:2):2,c:4.5);"))
    summary = found.dates.tree
    assert (found.basis, found.ages["age"].tolist()) == ("sample", [5, 3.5])
    assert summary.root_distance[[summary.tip(tip) for tip in "abc"]].tolist() == [3, 5, 3.5]


@pytest.mark.parametrize(
    ("newick", "meaning"),
    [
        (DATED, "times"),
        ("((a:1,b:0.4)[&height_95%_HPD={0.8,1.3}]:1,c:1.5);", "times"),
        ("((a:0.1,b:0.4):0.1,c:0.3);", "substitutions"),
        ("((a:1,b:1):1,c:1);", "nothing"),
        ("((a,b):0.4,c);", "nothing"),
        ("(a:0.5,((b:1,c:1):1,d:1):0.5);", "nothing"),
    ],
)
def test_what_lengths_look_like(newick, meaning):
    assert guess_lengths(read_tree(newick)) == meaning


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ("Flu_2014 Flu_1998 x", True),
        ("a|2020-03-01 b|2020-04-XX c|2020-04-02", True),
        ("a_2014.25 b_2014.375 c_2014.5", True),
        ("a_2014 b_2014 c_2014", False),
        ("AB122014 AB121998 KC32001", False),
        ("Mus_2014 Homo Pan", False),
    ],
)
def test_names_that_end_in_differing_dates(names, expected):
    assert has_dated_tips(read_tree("(({},{}),{});".format(*names.split()))) == expected


def test_a_phylogram_is_dated_as_date_tree_does_it():
    tree = phylo_dash.load_example("mammals")
    ages = {tree.mrca("Cat", "Dog"): (42, 63)}
    found = timing(tree, ages=ages)
    assert found.basis == "molecular"
    assert found.ages.equals(phylo_dash.date_tree(tree, ages, model="molecular"))
    assert timing(read_tree(DATED), basis="molecular").ages["age"][0] == 1
    with pytest.raises(PhyloDashError, match="Minimum ages alone"):
        timing(tree, ages={1: (42, None)})


def test_a_mean_age_s_error_is_over_the_trees_that_have_the_clade():
    lacking = DATED.replace("d:3", "e:3").replace("(e:8", "(d:8")
    found = timing(read_trees(3 * DATED + LATE + lacking), index=0)
    expected = np.std([8, 8, 8, 2.5], ddof=1) / np.sqrt(4)
    assert found.dates.standard_error[found.tree.vertex("Small")] == pytest.approx(expected)


def test_given_rates_are_constant_so_they_order_the_splits_as_yule_does():
    found = timing(SHAPE, ages={"root": 10}, rates=phylo_dash.Rates(0.2))
    assert found.compare("Big", "Small") == pytest.approx(3 / 4)
    empirical = phylo_dash.compare(SHAPE, "Big", "Small", model="empirical")
    assert timing(SHAPE, ages={"root": 10}).compare("Big", "Small") == empirical < 0.7


def test_a_split_tied_with_others_has_the_variance_of_the_ranks_that_they_share():
    moments = DrawnRanks.of_ages(np.array([[9.0, 4, 4, 4, 1]])).moments()
    assert moments[1].tolist() == pytest.approx([3, np.var([2, 3, 4]), 0, 0])


def test_a_drawn_order_has_the_error_of_a_share_and_at_least_that_of_one_draw():
    ages = np.array(80 * [[9.0, 5, 4]] + 20 * [[9.0, 4, 5]])
    shares, errors = DrawnRanks.of_ages(ages).order(np.arange(3))
    assert [shares[1, 2], errors[1, 2], errors[2, 1]] == pytest.approx([0.8, 0.04, 0.04])
    assert [shares[0, 1], errors[0, 1]] == pytest.approx([1, 0.01])


@pytest.mark.parametrize("basis", ["empirical", "molecular"])
@pytest.mark.parametrize(
    "newick",
    [
        "(((a:1,b:2)P:1,c:2)Q:1,((d:1,e:1)R:2,f:2)S:1,(g:1,h:2)T:2)root;",
        "((h:2,g:1)T:2,(f:2,(e:1,d:1)R:2)S:1,(c:2,(b:2,a:1)P:1)Q:1)root;",
    ],
)
def test_an_order_is_exact_just_where_descent_or_the_ages_decide_it(basis, newick):
    tree = read_tree(newick)
    found = timing(tree, ages={"root": 10, "Q": 4, "R": (4, 6), "T": 4}, basis=basis)
    allowed = {"root": (10, 10), "Q": (4, 4), "P": (0, 4), "R": (4, 6), "S": (4, 10), "T": (4, 4)}
    chances, errors = found.comparisons()
    assert not errors.to_numpy().any()
    for one, other in permutations(allowed, 2):
        u, v = tree.vertex(one), tree.vertex(other)
        is_older = allowed[one] > allowed[other]
        assert chances.loc[u, v] == (0.5 if allowed[one] == allowed[other] else is_older)
    loose = timing(tree, ages={"root": 10, "Q": 4, "R": (3.9, 6), "T": 4}, basis=basis)
    unsure = np.argwhere(np.triu(loose.comparisons().standard_error.to_numpy() > 0))
    pairs = {"".join(sorted(tree.clade_names[vertex] for vertex in pair)) for pair in unsure}
    assert pairs == {"QR", "PR", "RT", "QS", "PS", "ST"}
