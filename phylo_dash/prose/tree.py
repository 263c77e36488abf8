"""What a tree is, in plain words."""

import math

from phylo_dash.core.timing.lengths import LengthsAre
from phylo_dash.prose.answer import Answer
from phylo_dash.prose.numbers import amount
from phylo_dash.prose.suitability import obstacles, verdict
from phylo_dash.tree import Tree
from phylo_dash.tree.display import described
from phylo_dash.words import counted


def summary(tree: Tree, lengths_are: LengthsAre) -> Answer:
    """The tree's size and the analyses that suit it, then why the others do not."""
    size = f"{counted(tree.num_tips, 'tip')} and {counted(tree.num_interior, 'split')}"
    polytomies = counted(len(tree.polytomies), "polytomy", "polytomies")
    shape = "and is fully resolved" if tree.is_binary else f"with {polytomies}"
    return Answer(
        f"This tree has {size}, {shape}; {verdict(tree, lengths_are)}.",
        " ".join(each.sentence for each in obstacles(tree, lengths_are)),
    )


def facts(tree: Tree) -> dict[str, str]:
    if tree.has_lengths:
        lengths = "yes, tips level" if tree.is_ultrametric else "yes"
    else:
        lengths = "none" if all(map(math.isnan, tree.length[1:])) else "some"
    return {
        "Tips": f"{tree.num_tips:,}",
        "Splits": f"{tree.num_interior:,}",
        "Polytomies": f"{len(tree.polytomies):,}",
        "Branch lengths": lengths,
    }


def edge_facts(tree: Tree, node: int) -> list[str]:
    """What the file says of a node and the edge above it."""
    found = []
    if not tree.is_tip(node) and tree.num_children[node] > 2:
        found.append(f"a polytomy of {tree.num_children[node]:,} branches")
    if node and not math.isnan(tree.length[node]):
        found.append(f"branch length {amount(tree.length[node], digits=6)}")
    if not tree.is_tip(node) and not math.isnan(tree.support[node]):
        found.append(f"support {amount(tree.support[node], digits=6)}")
    return found


def selected(tree: Tree, node: int) -> str:
    return "; ".join([f"Selected: {described(tree, node)}", *edge_facts(tree, node)]) + "."
