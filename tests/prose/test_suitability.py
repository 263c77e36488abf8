"""The Tree page claims no analysis that refuses or misreads the tree."""

import pytest

from phylo_dash import load_example, read_tree
from phylo_dash.core.polytomy import solve
from phylo_dash.prose import suitability
from phylo_dash.prose.suitability import verdict, zero_length_note
from phylo_dash.prose.tree import summary

FIVE = "((({0}1:1,{0}2:1):1,{0}3:2):1,({0}4:1,{0}5:1):2):1"
DATED = f"({FIVE.format('a')},{FIVE.format('b')});"


@pytest.mark.parametrize(
    ("newick", "lengths_are", "fit", "reason"),
    [
        (DATED.replace("a1:1,a2:1):1", "a1:-1,a2:-1):3"), "times", "but Traits", "negative"),
        (DATED.replace("a1:1", "a1:3"), "substitutions", "every analysis.", "offers to date"),
        (
            DATED.replace("a1:1", "a1:0.2").replace("b4:1,b5:1):2", "b4:2.5,b5:2.5):0.5"),
            "substitutions",
            "Compare and Yule or uniform",
            "different ages",
        ),
        (
            DATED.replace("a1:1", "a1:3").replace("a", "a_201").replace("b", "b_200"),
            "substitutions",
            "Compare and Yule or uniform",
            "different ages",
        ),
        (DATED.replace("a1:1", "a1:3"), "times", "Yule or uniform and Dating", "different ages"),
        (DATED, "nothing", "every analysis but Traits", "lengths are not"),
        (DATED.replace("a1:1", "a1"), "nothing", "every analysis but Traits", "only some"),
        (DATED.replace("a1", "b1"), "times", "every analysis but Traits", "repeated"),
        ("(((a:1,b:1):0,c:1):0,d:1);", "times", "suits Edge lengths and Dating", "have no length"),
        ("((a:0,b:0):0,c:0);", "nothing", "Compare, Edge lengths and Dating", "has none"),
        ("((a:1,b:1):1,c:2);", "times", "Compare, Edge lengths and Dating", "too few"),
        ("(a:1,b:1);", "times", "suits Edge lengths and Dating", "one split"),
        ("((a,b,c,d,e),(f,g,h,i,j));", "nothing", "Edge lengths and Dating", "Polytomies hide"),
        ("(a,b,(c,d));", "nothing", "check its root", "too few"),
    ],
)
def test_each_obstacle_is_named(newick, lengths_are, fit, reason):
    tree = read_tree(newick.encode())
    headline, grounds = summary(tree, lengths_are)
    assert fit in headline and len(headline.split()) <= 25
    assert reason in grounds and "shape alone" not in grounds


def test_a_few_branches_of_no_length_are_a_note_and_no_verdict():
    tree = load_example("primate-supertree-dated")
    assert verdict(tree, "times") == "it suits every analysis"
    assert zero_length_note(tree).startswith("5 inner branches have no length")
    assert not zero_length_note(read_tree("((a:0,b:0):0,c:0);"))


def test_a_large_tree_can_be_dated_only_by_its_own_dates(monkeypatch):
    tree = load_example("sunfish")
    assert verdict(tree, "times") == "it suits every analysis"
    monkeypatch.setattr(suitability, "MOST_SPLITS", 20)
    assert verdict(tree, "times") == "it suits every analysis"
    assert "Dating" not in verdict(tree, "nothing")
    monkeypatch.setattr(solve, "MAX_SIZE", 3)
    assert verdict(tree, "times") == "it suits Ranks, Compare, Dating and Traits"
    assert verdict(tree, "nothing") == "it suits Ranks and Compare"
