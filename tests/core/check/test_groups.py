"""Whether groups are clades, against sets of tips."""

import random
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from phylo_dash.core.check.groups import check_groups, monophyly
from phylo_dash.core.check.membership import genera, has_binomials
from phylo_dash.errors import PhyloDashError
from phylo_dash.io.trees.read import read_tree
from tests.reference import check as literal
from tests.support.shapes import ladder, random_tree, shuffled, tree_of


def random_groups(tree, seed):
    """Runs of neighbouring tips, with some tips moved to another group and some in none."""
    rng, group, groups = random.Random(seed), 0, {}
    for name in tree.tip_names:
        group += rng.random() < 0.25
        if rng.random() < 0.9:
            groups[name] = f"g{rng.randint(0, group) if rng.random() < 0.15 else group}"
    return groups


@pytest.mark.parametrize("ungrouped", ["count", "ignore"])
def test_groups_equal_the_comparison_of_sets_in_any_child_order(ungrouped):
    statuses = set()
    for seed in range(24):
        tree = replace(random_tree(30, seed, most_children=2 + seed % 4), rooted=True)
        groups = random_groups(tree, seed)
        among = set(groups if ungrouped == "ignore" else tree.tip_names)
        found = monophyly(tree, groups, ungrouped=ungrouped)
        members = {g: {tip for tip in groups if groups[tip] == g} for g in groups.values()}
        assert set(found.index) == {group for group, tips in members.items() if len(tips) > 1}
        for row in found.itertuples():
            group = members[row.Index]
            assert row.tips == len(group)
            assert (row.vertex, row.intruders, row.status) == literal.standing(tree, group, among)
            strays, intruders = set(row.stray_names), set(row.intruder_names)
            assert strays <= group
            assert intruders <= among - group
            assert 2 * len(strays) + len(intruders) == literal.least_cost(tree, group, among)
            if strays != group:
                _, _, mended = literal.standing(tree, group - strays, among - strays - intruders)
                assert mended != "not monophyletic"
            statuses.add(row.status)
        other = monophyly(
            replace(shuffled(tree, seed)[0], rooted=True), groups, ungrouped=ungrouped
        )
        assert other.drop(columns="vertex").equals(found.drop(columns="vertex"))
    assert len(statuses) == 3


@pytest.mark.parametrize(
    ("file", "counts"),
    [("vos218_polytomies.nwk", [34, 0, 2]), ("mammals_bininda.nwk", [539, 28, 27])],
)
def test_reference_counts_of_genera(shared, file, counts):
    status = monophyly(read_tree(shared / "trees" / file)).status
    names = ("monophyletic", "unresolved", "not monophyletic")
    assert [(status == name).sum() for name in names] == counts
    assert counts[2] != 2 or set(status.index[:2]) == {"Galago", "Trachypithecus"}


@pytest.mark.parametrize("ignore", [False, True])
def test_groups_of_an_unrooted_tree_equal_the_comparison_of_bipartitions(ignore):
    around_the_root = set()
    for seed in range(150):
        tree = replace(random_tree(8, seed, most_children=2 + seed % 3), rooted=False)
        rng = random.Random(seed)
        start, stop = sorted(rng.sample(range(8), 2))
        groups = {
            name: "in" if start <= tip < stop else "out"
            for tip, name in enumerate(tree.tip_names)
            if rng.random() < 0.9
        }
        among = set(groups if ignore else tree.tip_names)
        for each in (tree, replace(shuffled(tree, seed)[0], rooted=False)):
            for row in check_groups(each, groups, ignore_ungrouped=ignore).table.itertuples():
                group = {tip for tip in groups if groups[tip] == row.Index}
                assert row.status == literal.unrooted_status(tree, group, among)
                assert (row.intruders == 0) == (row.status == "monophyletic")
                around_the_root.add((literal.standing(tree, group, among)[2], row.status))
    assert len(around_the_root) == 6


def test_monophyly_warns_that_the_tree_may_be_unrooted():
    tree = read_tree(b"(Aus_aa,Aus_bb,(Aus_cc,(Bus_aa,Bus_bb)));")
    with pytest.warns(UserWarning, match="may be unrooted"):
        assert set(monophyly(tree).status) == {"monophyletic"}
    assert monophyly(replace(tree, rooted=True)).status["Aus"] == "not monophyletic"


GENERA = {
    "Candidatus_Alphus_unus": "Alphus",
    "'Candidatus Alphus sp. X1'": "Alphus",
    "Candidatus_Alphus": "Alphus",
    "Ca._Alphus_unus": "Alphus",
    "uncultured_Betia_sp.": "Betia",
    "Uncultured_Candidatus_Betia_sp.": "Betia",
    "UNVERIFIED:_Betia_tria": "Betia",
    "MAG:_Betia_tria": "Betia",
    "NC_000001_Betia_tria": "Betia",
    "NC_000001.2_betia_tria": "betia",
    "AY779240_Betia": "Betia",
    "gi|12|ref|NC_01.1|Betia_tria": "Betia",
    "BN03_X_Hesperiidae_Hesperiini_Betia_tria": "Betia",
    "*tip_#1_not_mapped_to_OTT._Original_label_-_Betia_tria": "Betia",
    "cf__Betia_sp__Chase_1214": "Betia",
    "aff._Betia": "Betia",
    "†Betia_tria": "Betia",
    "x_Chitalpa_tashkentensis": "Chitalpa",
    "×_Chitalpa_tashkentensis": "Chitalpa",
    "×Chitalpa_tashkentensis": "Chitalpa",
    "Mentha_X_piperita": "Mentha",
    "Mentha_x_piperita": "Mentha",
    "Callithrix_(Mico)_emiliae": "Callithrix",
    "Betus_A unus": "Betus A",
    "s__Betus_AB_unus": "Betus AB",
    "d__Bacteria;f__Betaceae;g__Betus_A;s__Betus_A unus": "Betus A",
    "k__Bacteria; g__Betus; s__unus": "Betus",
    "UBA12 sp002345675": "UBA12",
    "Betus_A": "Betus",
    "Uncaria_tomentosa": "Uncaria",
    "Candida_albicans": "Candida",
    "Mycobacterium_bovis": "Mycobacterium",
    "HOMO_SAPIENS": "HOMO",
    "X_laevis": "X",
    "uncultured_bacterium": None,
    "Firmicutes_bacterium_CAG": None,
    "Hesperiidae_sp.": None,
    "[Clostridium]_scindens": None,
    "k__Bacteria; g__; s__": None,
}


def test_the_genus_is_found_past_prefixes_and_qualifiers():
    found = genera(replace(tree_of(("",) * len(GENERA)), tip_names=tuple(GENERA)))
    by_tip = [found.groups[place] if place >= 0 else None for place in found.of_tip]
    assert dict(zip(GENERA, by_tip, strict=True)) == GENERA


def test_two_broken_genera_of_candidates_do_not_pass_as_one():
    newick = "((@Alphus_unus,@Betus_unus),(@Alphus_duo,@Betus_duo));".replace("@", "Candidatus_")
    found = monophyly(read_tree(newick.encode()))
    assert found.status.to_dict() == dict.fromkeys(["Alphus", "Betus"], "not monophyletic")


def test_one_far_stray_comes_before_many_near_ones():
    mixed = "(((Aus_aa,Bus_aa),(Aus_bb,Bus_bb)),((Aus_cc,Bus_cc),(Aus_dd,Bus_dd)))"
    found = monophyly(read_tree(f"(({mixed},Cus_aa),(Cus_bb,(Cus_cc,Cus_dd)));".encode()))
    assert found.index.tolist() == ["Cus", "Aus", "Bus"]


def test_a_stray_is_named_and_not_everything_between():
    tree = read_tree(
        b"((((Aus_aa,Aus_bb),Aus_cc),(Bus_aa,Bus_bb)),((Cus_aa,Cus_bb),(Cus_cc,Aus_dd)));"
    )
    found = monophyly(tree)
    assert found.loc["Aus"].tolist() == [4, 0, 5, "not monophyletic", (), ("Aus_dd",)]
    assert found.loc["Cus"].tolist() == [3, 5, 1, "not monophyletic", ("Aus_dd",), ()]


def test_groups_may_be_a_series_of_anything_with_gaps_and_loose_names():
    tree = read_tree(b"((Pan_paniscus,Homo_sapiens_ott7),(c,(d,e)));")
    groups = pd.Series({"pan paniscus": 1, "Homo sapiens": 1, "c": 2, "d": 2, "e": np.nan, "z": 2})
    assert monophyly(tree, groups).status.to_dict() == {2: "not monophyletic", 1: "monophyletic"}
    for gaps in (groups.astype("Int64"), groups.astype("category"), groups.to_dict()):
        assert set(monophyly(tree, gaps, ungrouped="ignore").status) == {"monophyletic"}


@pytest.mark.parametrize(
    ("groups", "cause"),
    [
        (["x", "y"], "a mapping or a Series"),
        ({"x": ["a", "b"]}, "to one group"),
        ({"z": "x"}, "No tip has a group"),
        ({}, "No tip has a group"),
        (pd.Series(["x", "y"], ["a", "a"]), "in two groups"),
    ],
)
def test_groups_that_cannot_be_meant_are_refused(groups, cause):
    with pytest.raises(PhyloDashError, match=cause):
        monophyly(read_tree(b"((a,b),c);"), groups)


def test_names_that_are_not_binomials_are_said_to_be_so():
    with pytest.warns(UserWarning, match="not binomials"):
        assert monophyly(ladder(5)).empty
    assert not has_binomials(read_tree(b"((RS_GCF_0012.1,GB_GCA_0013.1),Sample_1);"))
    assert has_binomials(read_tree(b"((HOMO_SAPIENS,pan_paniscus),x);"))


def test_groups_scattered_over_a_deep_tree():
    tree = ladder(20_000)
    found = monophyly(tree, {name: tip % 5000 for tip, name in enumerate(tree.tip_names)})
    assert len(found) == 5000
    assert found.stray_names.map(len).eq(4).all()
