import pytest

from phylo_dash import read_tree
from phylo_dash.tree.display import described, named, shown_name


@pytest.mark.parametrize(
    ("newick", "names"),
    [
        (
            "(((Macaca_maura,Macaca_sinica),Macaca_nigra),Papio_anubis);",
            ["Macaca + Papio", "Macaca", "Macaca maura + M. sinica"],
        ),
        (
            "((Pan_paniscus,Pongo_abelii),Pan_troglodytes);",
            ["Pan paniscus + P. troglodytes", "Pan + Pongo"],
        ),
        (
            "((Corvus_corax_ott1,Pica_pica_ott2)mrcaott1ott2,t_1)Corvidae_ott3;",
            ["Corvidae", "Corvus + Pica"],
        ),
        (
            "((AB123456_Rana_alba,AB123457_Rana_nigra),Candidatus_Alphus_unus);",
            ["Rana + Alphus", "Rana"],
        ),
        (
            "((Pan_paniscus,Pan_troglodytes),Homo_sapiens)Pan;",
            ["Pan", "Pan paniscus + P. troglodytes"],
        ),
    ],
)
def test_a_clade_goes_by_its_label_or_its_genera(newick, names):
    tree = read_tree(newick.encode())
    assert [shown_name(tree, vertex) for vertex in range(tree.num_interior)] == names


def test_only_clades_carry_their_size():
    tree = read_tree(b"((Pan_paniscus,Pan_troglodytes),t_1);")
    assert (described(tree, 1), named(tree, 1)) == ("Pan, 2 tips", "Pan (2 tips)")
    assert described(tree, tree.tip("t_1")) == named(tree, tree.tip("t_1")) == "t 1"


def test_the_thesis_vertex_76(real_tree):
    tree = real_tree("vos218_polytomies.nwk")
    assert shown_name(tree, tree.vertex("76")) == "76: Alouatta + Callicebus"
