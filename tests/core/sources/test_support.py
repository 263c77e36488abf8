"""What other trees say of each split, against sets of tips."""

import shutil
import subprocess
from dataclasses import replace

import pytest

from phylo_dash import PhyloDashError, read_tree, robinson_foulds, source_support, write_newick
from phylo_dash.core.sources.shared import TipMatcher
from phylo_dash.core.sources.support import COLUMNS, judge
from tests.core.sources.trees import rival
from tests.reference import sources as literal
from tests.support.shapes import ladder, random_tree, shuffled


def test_counts_and_verdicts_equal_those_by_sets_in_any_child_order():
    seen = set()
    for seed in range(24):
        tree = replace(random_tree(16, seed, most_children=2 + seed % 3), rooted=seed % 4 > 0)
        sources = [rival(tree, 9 * seed + n, rooted=n % 2 == 0) for n in range(6)]
        found, said = judge(tree, sources), [literal.verdicts(tree, each) for each in sources]
        for vertex, words in enumerate(zip(*said, strict=True)):
            assert found.table.loc[vertex].to_dict() == {w: words.count(w) for w in COLUMNS}
            assert found.said_of(vertex) == {n: COLUMNS[w] for n, w in enumerate(words) if w}
            seen.update(words)
        turned, new = shuffled(tree, seed)
        again = source_support(replace(turned, rooted=tree.rooted), sources)
        assert (again.values[new[: tree.num_interior]] == found.table.values).all()
    assert seen == {*COLUMNS, None}


def test_an_unrooted_source_does_not_conflict_by_its_root():
    tree, source = read_tree("((((a,b),c),d),e);"), read_tree("(a,b,(c,(d,e)));")
    assert source_support(tree, source).values.tolist() == [[0, 0, 0]] * 2 + [[1, 0, 0]] * 2
    assert source_support(tree, replace(source, rooted=True)).conflict.tolist() == [0, 1, 1, 0]


def test_names_are_matched_loosely_and_repeated_ones_left_out():
    tree = read_tree("((Pan_paniscus_ott1,Homo),((x,x),(Mus,Rattus)));")
    shared = TipMatcher(tree).shared(read_tree("((x,'pan paniscus'),(homo,Homo),(Mus,Mus),Bos);"))
    assert (shared.here.tolist(), shared.there.tolist()) == ([0, 1], [1, 3])
    assert (shared.unmatched, shared.repeated) == (("Bos",), ("x", "homo", "Mus"))


def test_a_source_with_too_few_shared_tips_is_skipped_unless_it_is_the_last():
    tree, strange = read_tree("((a,b),c);"), read_tree("((a,b),x);")
    with pytest.warns(UserWarning, match="Skipped 1 source with too few shared tips: 2"):
        assert source_support(tree, [tree, strange]).support.tolist() == [0, 1]
    with pytest.raises(PhyloDashError, match=r"best has 2.*“c”.*“x”"):
        source_support(tree, [strange])
    with pytest.raises(PhyloDashError, match="at least one"):
        source_support(tree, [])


def test_a_deep_tree_supports_itself():
    tree = ladder(20_000)
    assert source_support(tree, tree).support.sum() == tree.num_interior - 1


@pytest.mark.parametrize(
    ("name", "expected"),
    [("vos218_polytomies.nwk", (133, 101, 47)), ("mammals_bininda.nwk", (138, 98, 24))],
)
def test_the_reference_values(real_tree, name, expected):
    found = judge(real_tree(name), [real_tree("primates10k.nex")])
    assert (len(found.shared[0]), *found.table.sum()[:2]) == expected


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_the_distance_is_apes(tmp_path):
    trees = [random_tree(25, seed, most_children=2 + seed % 2) for seed in range(20)]
    pairs = [(tree, rival(tree, seed)) for seed, tree in enumerate(trees)]
    (tmp_path / "pairs.nwk").write_text("".join(write_newick(t) for pair in pairs for t in pair))
    script = """
        library(ape); trees <- read.tree("pairs.nwk")
        for (i in seq(1, length(trees), 2)) {
            tips <- intersect(trees[[i]]$tip.label, trees[[i + 1]]$tip.label)
            cut <- function(tree) unroot(keep.tip(tree, tips))
            cat(dist.topo(cut(trees[[i]]), cut(trees[[i + 1]])), "")
        }"""
    done = subprocess.run(["Rscript", "-e", script], cwd=tmp_path, capture_output=True, text=True)
    assert [robinson_foulds(*pair) for pair in pairs] == [int(n) for n in done.stdout.split()]
