"""Edits, Undo and picking another tree of the file lose nothing."""

import random
from dataclasses import replace

import pytest

from phylo_dash import confirm_root, drop_tips, keep_clade, root_on_outgroup
from phylo_dash.analyses.dating import Dates
from phylo_dash.computing import Memo
from phylo_dash.known_ages.entries import entries_of
from phylo_dash.project.read import read_project
from phylo_dash.project.write import write_project
from phylo_dash.work.source import Source, text_source
from phylo_dash.work.traits import Paint
from phylo_dash.work.work import PARTS, Work
from tests.support.shapes import random_tree
from tests.tree.test_carry import random_edit

TREES = b"(((a,b),(c,d)),((e,f),g)); (((a,c),(b,d)),((e,f),g));"


def clade(work, node):
    return "".join(sorted(work.tree.clade_tips(node)))


def with_ages(work, **ages):
    more = entries_of(work.tree, {work.tree.mrca(*tips): age for tips, age in ages.items()})
    return replace(work, dating=work.dating.with_entries(work.dating.entries + more))


def ages(work):
    return {clade(work, vertex): age for vertex, age in Dates(work, Memo()).matched.ages.items()}


def select(work, tips, other):
    return work.changed("selection", node=work.tree.mrca(*tips), other=work.tree.mrca(*other))


@pytest.fixture
def work():
    fresh = Work.on(text_source(TREES, "Two trees"))
    return with_ages(select(fresh, "ef", "ab"), ag=10, ab=2, ef=3)


def test_the_pair_follows_its_clades(work):
    edited = work.edited("", drop_tips, ["c"])
    assert [clade(edited, vertex) for vertex in edited.pair] == ["ef", "ab"]
    edited = edited.edited("", drop_tips, ["a"])
    assert clade(edited, edited.node) == "ef"
    assert len(set(edited.pair)) == 2


@pytest.mark.parametrize(
    "edit", [(drop_tips, ["a", "e"]), (keep_clade, 1), (root_on_outgroup, ["a"]), (confirm_root,)]
)
def test_undo_at_once_gives_the_work_as_it_was(work, edit):
    work = work.changed("ranks", overlay=(2, 5), rank=3)
    assert work.edited("", *edit).undone() == work


def test_undo_keeps_what_came_after_and_brings_back_what_was_set_aside(work):
    edited = with_ages(work.changed("ranks", rank=3).edited("", drop_tips, ["a"]), cd=1)
    assert ages(edited) == {"bcdefg": 10, "ef": 3, "cd": 1}
    edited = select(edited, "cd", "bg").changed("models", seed=7).changed("ranks", soft=True)
    undone = edited.undone()
    assert undone.tree is work.tree
    assert ages(undone) == {"abcdefg": 10, "ab": 2, "ef": 3, "cd": 1}
    assert (undone.models.seed, undone.ranks.soft, undone.ranks.rank) == (7, True, 3)
    assert [clade(undone, vertex) for vertex in undone.pair] == ["cd", "abcdefg"]


def test_an_age_returns_to_its_split_after_a_way_round(work):
    pruned = with_ages(work.edited("", drop_tips, ["a", "d"]), bc=4)
    away = with_ages(pruned.with_tree_number(1).edited("", keep_clade, 4), eg=5)
    assert ages(away.with_tree_number(0)) == {"bcefg": 10, "bc": 4, "ef": 3, "efg": 5}


def test_no_walk_through_edits_and_trees_loses_an_age():
    moves = [
        lambda work, rng: work.edited("", random_edit(work.tree, rng)),
        lambda work, _: work.undone(),
        lambda work, _: work.back_on(work.after_redo or work),
        lambda work, _: work.with_tree_number(1 - work.index),
    ]
    for seed in (*range(20), 117, 174):
        rng = random.Random(seed)
        trees = [random_tree(7, 2 * seed + at) for at in (0, 1)]
        work = Work.on(Source("", [tree.with_lengths([1.0] * tree.num_nodes) for tree in trees]))
        for age in range(1, 9):
            entry = entries_of(work.tree, {rng.randrange(work.tree.num_interior): age})
            work = replace(work, dating=work.dating.with_entries(work.dating.entries + entry))
            work = rng.choice(moves)(work, rng)
            assert sorted(row.age for row in work.dating.rows) == list(range(1, age + 1))


def test_undo_keeps_paint_from_before_and_after(work):
    painted = work.changed(
        "traits", painting=True, paint=Paint(strokes=((work.tree.mrca("a", "b"), 0),))
    )
    edited = painted.edited("", drop_tips, ["a", "b"])
    paint = edited.traits.paint
    strokes = (*paint.strokes, (edited.tree.mrca("e", "f"), 0))
    undone = edited.changed("traits", paint=replace(paint, strokes=strokes)).undone()
    states = read_project(write_project(undone)).traits
    assert sorted(tip for tip, state in states.items() if state == "painted") == list("abef")


def test_an_age_that_holds_only_after_the_edit_returns_with_redo(work):
    rooted = work.edited("", root_on_outgroup, ["a"])
    rooted = with_ages(rooted, cg=5)
    undone = rooted.undone()
    redone = undone.back_on(undone.after_redo)
    assert (ages(redone), redone.after_redo) == (ages(rooted), None)
    assert undone.edited("", confirm_root).after_redo is None


def test_a_look_at_another_tree_of_the_file_loses_no_edit_or_age(work):
    edited = work.edited("", drop_tips, ["g"])
    other = edited.with_tree_number(1)
    assert (other.edits, other.tree.num_tips, clade(other, other.node)) == ((), 7, "ef")
    assert "ab" not in ages(other)
    again = other.with_tree_number(0)
    assert again.tree is edited.tree
    assert all(getattr(again, part) == getattr(edited, part) for part in PARTS)
    again = with_ages(other, ad=6).with_tree_number(0)
    assert ages(again) == ages(edited) | {"abcd": 6}
    assert again.undone().tree is work.tree


def test_a_sample_opens_on_its_most_credible_tree():
    source = text_source(b"((a,c),(b,d));" + b"((a,b),(c,d));" * 11, "Sample")
    assert Work.opening(source).index == 1
