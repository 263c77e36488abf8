"""Every way in finds the same split under the same name."""

import re
from dataclasses import replace

import pytest

from phylo_dash import PhyloDashError, plot_tree, rank_probabilities, read_ages, read_tree
from phylo_dash.core.dating.bounds import ages_by_vertex
from phylo_dash.known_ages.entries import VertexNames
from phylo_dash.tree.display import described, shown_name
from phylo_dash.tree.search import TreeSearch

TREE = read_tree(
    "((((Homo,Pan)Hominini,((Macaca_fascicularis,Macaca_sylvanus),Macaca_nigra)),"
    "(Alouatta_pigra,Callicebus_moloch)76),((Artibeus_a1,Artibeus_obscurus),"
    "(((Myotis_myotis,Myotis_blythii),Eptesicus_fuscus),Myotis_levis)));",
    support="none",
)
BROKEN = TREE.mrca("Myotis_myotis", "Myotis_levis")


@pytest.mark.parametrize(
    ("name", "tips"),
    [
        ("Hominini", ("Homo", "Pan")),
        ("Homo + Pan", ("Homo", "Pan")),
        ("pan+homo", ("Homo", "Pan")),
        ("Hominini + Macaca", ("Homo", "Macaca_nigra")),
        ("Macaca", ("Macaca_sylvanus", "Macaca_nigra")),
        ("macaca, 3 tips", ("Macaca_sylvanus", "Macaca_nigra")),
        ("Macaca fascicularis + M. sylvanus", ("Macaca_sylvanus", "Macaca_fascicularis")),
        ("M. fascicularis + M. sylvanus", ("Macaca_sylvanus", "Macaca_fascicularis")),
        ("76", ("Alouatta_pigra", "Callicebus_moloch")),
        ("vertex 76", ("Alouatta_pigra", "Callicebus_moloch")),
        ("76: Alouatta + Callicebus", ("Alouatta_pigra", "Callicebus_moloch")),
        ("Myotis (2 tips)", ("Myotis_myotis", "Myotis_blythii")),
        ("vertex #1", ("Homo", "Alouatta_pigra")),
    ],
)
def test_a_name_works_wherever_a_split_is_asked_for(name, tips):
    vertex = TREE.mrca(*tips)
    assert TREE.vertex(name) == TREE.check_node(name) == TreeSearch(TREE).find(name)[0] == vertex
    assert ages_by_vertex(TREE, {name: 5}) == {vertex: 5}
    for ages in ({"root": 9, name: 5}, f'clade,age\nroot,9\n"{name}",5'.encode()):
        assert read_ages(ages, TREE) == {0: 9, vertex: 5}


def test_names_reach_the_analyses_and_the_figure():
    assert rank_probabilities(TREE, "root").tolist() == rank_probabilities(TREE, 0).tolist()
    by_number = plot_tree(TREE, highlight=[TREE.vertex("Hominini"), TREE.tip("Pan")])
    assert plot_tree(TREE, highlight=["Hominini", "Pan"]) == by_number != plot_tree(TREE)


def choices(refusal):
    assert str(refusal).lower().startswith("more than one split")
    return re.findall("“(.*?)”", str(refusal))[1:]


def test_a_genus_that_is_no_clade_is_refused_with_choices_that_work():
    with pytest.raises(PhyloDashError) as refusal:
        TREE.vertex("Myotis")
    meant = [BROKEN, TREE.mrca("Myotis_myotis", "Myotis_blythii")]
    assert [TREE.vertex(name) for name in choices(refusal.value)] == meant
    assert TreeSearch(TREE).find("Myotis")[:2] == meant


def test_a_split_with_a_number_and_a_name_answers_to_both():
    tree = read_tree("(((a,b)6,c)2,d)1;", support="none")
    tree = replace(tree, clade_names=("1", "Trio", "Pair"))
    for vertex, name in [(1, "2"), (1, "Trio"), (1, "vertex 2"), (2, "6"), (2, "pair")]:
        assert tree.vertex(name) == TreeSearch(tree).find(name)[0] == vertex
        assert read_ages(f"root,9\n{name},5".encode(), tree) == {0: 9, vertex: 5}


@pytest.mark.parametrize(
    "file",
    [
        "vos218_polytomies.nwk",
        "otol_pinales.tre",
        "eels.tre",
        "treebase_bats.nex",
        "primates10k.nex",
        "nhx_compara.nhx",
    ],
)
def test_every_shown_name_finds_its_split_or_is_refused_with_choices(shared, file):
    tree = read_tree(shared / "trees" / file)
    names, search = VertexNames(tree), TreeSearch(tree)
    for vertex in range(tree.num_interior):
        for name in (shown(tree, vertex) for shown in (shown_name, described)):
            meant = [place.node for place in names.splits(name)]
            assert vertex in meant, name
            if len(meant) == 1:
                assert tree.vertex(name) == names.place([name]).node == vertex
            else:
                with pytest.raises(PhyloDashError) as refusal:
                    tree.vertex(name)
                assert [tree.vertex(choice) for choice in choices(refusal.value)] == meant[:5]
        if vertex % 20 == 0:
            assert vertex in search.find(name, most=len(meant))


def test_a_number_past_the_last_split_is_refused_and_not_read_as_a_tip():
    last = TREE.num_interior - 1
    assert TREE.vertex(f"vertex #{last}") == last
    with pytest.raises(PhyloDashError, match="No split is labelled"):
        TREE.vertex(f"vertex #{last + 1}")
