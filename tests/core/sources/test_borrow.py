"""Ages lent by a dated tree."""

from dataclasses import replace

import numpy as np
import pytest

from phylo_dash import PhyloDashError, borrow_ages, date_tree, expected_tree, read_tree
from phylo_dash.core.sources.borrow import lend_ages
from tests.core.sources.trees import rival
from tests.reference.sources import lent_ages
from tests.support.shapes import random_tree, shuffled


def test_ages_equal_those_by_sets_in_any_child_order():
    for seed in range(25):
        tree = random_tree(14, seed, most_children=3)
        dated = expected_tree(rival(tree, seed))
        ages = borrow_ages(tree, dated)
        assert ages == pytest.approx(lent_ages(tree, dated))
        turned, new = shuffled(tree, seed)
        assert borrow_ages(turned, dated) == {new[v]: age for v, age in ages.items()}


def test_the_account_of_what_was_not_lent():
    tree = read_tree("((((A_a,b),c),((d,e),f)),y);")
    loan = lend_ages(tree, read_tree("((('a a':1,c:1):1,b:2):2,(d:3,e:3,f:3,x:3):1);"))
    assert loan.ages == {1: 4, 2: 2, 4: 3}
    assert (loan.conflicting, loan.unresolved, loan.shared, loan.unmatched) == (1, 1, 6, ("x",))


def test_a_negative_branch_gives_no_age_above_an_ancestors():
    tree = read_tree("(((a,b),c),d);")
    dated = read_tree("(((a:3,b:3):-1,c:2):3,d:5);")
    assert borrow_ages(tree, dated) == {0: 5, 1: 2, 2: 2}

    bars = replace(dated, age_intervals=[[4, 6], [np.nan, np.nan], [2.5, 3.5]])
    ranges = borrow_ages(tree, bars, intervals=True)
    assert ranges == {0: (4, 6), 1: 2, 2: (2, 3.5)}
    assert date_tree(tree, ranges).age[2] == pytest.approx(2)


@pytest.mark.parametrize(
    ("other", "reason"),
    [
        ("((a,b),c);", "no branch lengths"),
        ("((a:1,b):1,c:2);", "some of its branches"),
        ("((a:0.1,b:0.3):0.1,c:0.1);", "between 0.1 and 0.4"),
        ("((a:1,x:1):1,y:2);", "“a”, “b”, “c”; the other's are “a”, “x”, “y”"),
    ],
)
def test_a_tree_with_nothing_to_lend_is_refused_with_the_reason(other, reason):
    with pytest.raises(PhyloDashError, match=reason):
        borrow_ages(read_tree("((a,b),c);"), read_tree(other))


@pytest.mark.parametrize(
    ("name", "lent"), [("vos218_polytomies.nwk", 85), ("mammals_bininda.nwk", 84)]
)
def test_the_reference_values(real_tree, name, lent):
    assert len(borrow_ages(real_tree(name), real_tree("primates10k.nex"))) == lent


def test_an_interval_that_ends_below_its_age_is_stretched_to_hold_it():
    dated = replace(read_tree("((a:3,b:3):2,c:5);"), age_intervals=[[4, 6], [1, 2]])
    assert borrow_ages(read_tree("((a,b),c);"), dated, intervals=True) == {0: (4, 6), 1: (1, 3)}
