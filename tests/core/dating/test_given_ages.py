"""The forms that ages take, the root's age as one value, and ages across an edit."""

import random

import numpy as np
import pandas as pd
import pytest

from phylo_dash import (
    PhyloDashError,
    collapse_edges,
    date_tree,
    drop_tips,
    keep_ages,
    keep_clade,
    read_tree,
    root_on_edge,
    tree_ages,
)
from phylo_dash.core.dating.bounds import ages_by_vertex
from phylo_dash.core.dating.rates import Rates
from phylo_dash.io.tables.ages import Reading
from phylo_dash.known_ages.entries import AgeEntry, VertexNames, match_ages
from phylo_dash.work.dating import DatingSettings, carried_ages
from tests.support.shapes import random_tree

TREE = read_tree(b"((((a,b)ab,c)abc,d)in,((e,f)ef)stalk)top;")


@pytest.mark.parametrize(
    "ages",
    [
        {"root": 9, "ab": (2, None)},
        {np.int64(0): np.float32(9), ("a", "b"): [2, np.inf]},
        pd.Series({"top": 9, "a + b": (2, None), "ef": np.nan}),
        pd.DataFrame({"age": [9, None], "min": [None, 2]}, [0, 3]),
        pd.DataFrame({"Label": ["root", "ab"], "Age": [9, None], "Minimum": [None, 2]}),
    ],
)
def test_forms_of_ages(ages):
    assert ages_by_vertex(TREE, ages) == {0: 9, 3: (2, None)}


@pytest.mark.parametrize(
    ("ages", "message"),
    [
        (90, "as a dict"),
        ("ages.csv", "read_ages"),
        ({0: "90"}, "neither an age nor a pair"),
        ({0: True}, "not a number"),
        ({0.5: 9}, "not an interior vertex"),
        ({"a": 9}, "single tip"),
        ({"stalk": 9}, "point on a branch"),
        ({0: 9, "top": 8}, "two ages"),
        (pd.Series({"ab": 9}, name="stem age"), "“stem age” cannot be used"),
        (pd.DataFrame({"age": [9], "type": ["min"]}), "“type” cannot be used"),
    ],
)
def test_slips(ages, message):
    with pytest.raises(PhyloDashError, match=message):
        ages_by_vertex(TREE, ages)


@pytest.mark.parametrize("names", [("root",), ("top",), ("a", "f")])
def test_the_roots_range_outlasts_a_single_age(names):
    ranged = DatingSettings((AgeEntry(*names, minimum=80, maximum=90),))
    assert (ranged.root_age(TREE), ranged.root_range(TREE)) == (None, (80, 90))
    inside = ranged.with_root_age(TREE, 85)
    assert inside.root_age(TREE) == 85
    assert inside.with_root_age(TREE, None).entries == ranged.entries
    outside = ranged.with_root_age(TREE, 100)
    assert match_ages(TREE, outside.entries).ages == {0: 100}
    assert [entry.use for entry in outside.entries] == [True, False]


def given(*entries):
    return DatingSettings(rates=Rates(0.1, 0.5)).with_reading(TREE, Reading(entries))


def test_a_kept_clades_age_is_the_roots():
    before = given(AgeEntry("root", age=9), AgeEntry("abc", age=5), AgeEntry("ef", age=1))
    tree = keep_clade(TREE, TREE.vertex("abc"))
    after = before.for_another_tree(TREE, tree)
    assert (after.root_age(tree), after.rates) == (5, before.rates)
    assert [item.sentence for item in after.aside] == [
        "root (9): it was the root's age, and this tree's root is a later split.",
        "ef (1): none of its tips is in this tree.",
    ]
    assert carried_ages(before, after) == (
        "Kept 1 age and set aside 2 ages (root, ef); Dating says why."
    )
    back = after.for_another_tree(tree, TREE)
    assert (set(back.entries), back.aside) == (set(before.entries), ())
    assert carried_ages(after, back) == "Kept 1 age and brought back 2 ages."


def test_a_label_that_becomes_a_point_on_a_branch_is_set_aside():
    before = given(AgeEntry("abc", age=5), AgeEntry("stalk", age=4), AgeEntry("c", "d", 7))
    after = before.for_another_tree(TREE, drop_tips(TREE, "c"))
    assert after.entries == (AgeEntry("stalk", age=4), AgeEntry("in", age=7))
    assert after.aside[0].reason == "tips remain on only one side of its split."


def test_rooting_says_that_the_roots_age_was_kept():
    before = given(AgeEntry("a", "f", 9), AgeEntry("abc", age=5))
    tree = root_on_edge(TREE, TREE.tip("b"))
    after = before.for_another_tree(TREE, tree)
    assert match_ages(tree, after.entries).ages == {0: 9}
    assert after.aside[0].reason == "its tips are not a clade in this tree."
    assert "root has moved" in after.cautions[0]
    assert not before.for_another_tree(TREE, drop_tips(TREE, "a")).cautions


def test_a_row_set_aside_is_corrected_in_the_table():
    settings = given(AgeEntry("root", age=9), AgeEntry("abx", age=5))
    assert settings.with_rows(TREE, settings.rows).aside == settings.aside
    corrected = settings.with_rows(TREE, [settings.rows[0], AgeEntry("abc", age=5)])
    assert (len(corrected.entries), corrected.aside) == (2, ())
    assert corrected.undone().aside == settings.aside
    with pytest.raises(PhyloDashError, match="No row names a split"):
        given(AgeEntry("abx", age=5))


def random_edit(tree, rng):
    kind = rng.randrange(4)
    if kind == 0:
        return keep_clade(tree, rng.randrange(min(tree.num_interior, 3)))
    if kind == 1 and tree.num_tips > 4:
        return drop_tips(tree, rng.sample(tree.tip_names, 2))
    if kind == 2:
        return root_on_edge(tree, rng.randrange(tree.num_nodes))
    lengths = [rng.random() for _ in range(tree.num_nodes)]
    return collapse_edges(tree.with_lengths(lengths), length_below=0.2)


def random_entry(tree, vertex, rng):
    """It names the vertex in any of the ways, and has its number as its age."""
    entry, sides = AgeEntry("", age=vertex), [tree.clade_tips(c) for c in tree.children(vertex)]
    way = rng.randrange(3)
    if way == 0:
        return entry.named(rng.choice(sides), stem=True)
    if way == 1 and vertex == 0:
        return entry.named(["root"])
    return entry.named([rng.choice(side) for side in sides])


@pytest.mark.parametrize("seed", range(60))
def test_ages_follow_their_clades_through_random_edits(seed):
    rng = random.Random(seed)
    tree = random_tree(rng.randint(4, 14), seed, most_children=3)
    count = tree.num_interior
    settings = DatingSettings(tuple(random_entry(tree, vertex, rng) for vertex in range(count)))
    # By age, the tips that its clade had when it last stood.
    last_seen = {vertex: set(tree.clade_tips(vertex)) for vertex in range(count)}
    for _ in range(4):
        after, names = random_edit(tree, rng), VertexNames(tree)
        tips, standing = set(after.tip_names), {}
        clades = [set(after.clade_tips(vertex)) for vertex in range(after.num_interior)]
        for entry in settings.entries:
            sides = [set(tree.clade_tips(c)) & tips for c in tree.children(names.find(entry).node)]
            if sum(map(bool, sides)) > 1 and set().union(*sides) in clades:
                standing[entry.age] = set().union(*sides)
        taken = list(standing.values())
        for age in (item.entry.age for item in settings.aside):
            if last_seen[age] in clades and last_seen[age] not in taken:
                standing[age] = last_seen[age]

        settings, tree = settings.for_another_tree(tree, after), after
        found = {e.age: clades[VertexNames(tree).find(e).node] for e in settings.entries}
        assert found == standing
        assert sorted(row.age for row in settings.rows) == list(range(count))
        last_seen |= standing


@pytest.mark.parametrize(
    ("newick", "expected"),
    [("(((p:5,q:5):-1,r:4):6,s:10);", [10, 4, 4]), ("(((p:-1,q:-1):5,r:4):6,s:10);", [10, 4, 0])],
)
def test_a_negative_branch_raises_no_age_above_it(newick, expected):
    tree = read_tree(newick)
    assert tree_ages(tree).tolist() == expected
    assert date_tree(tree, keep_ages(tree, share=1))["age"].tolist() == expected
