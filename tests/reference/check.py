"""Monophyly by comparing sets of tips, and slips by comparing every pair of names."""

from itertools import combinations
from statistics import mean

from rapidfuzz.distance import OSA


def tip_sets(tree, among):
    """By node, those of its tips that are `among` these names."""
    return [set(tree.clade_tips(node)) & among for node in range(tree.num_nodes)]


def standing(tree, group, among):
    """A set of tips' common ancestor, how many others descend from that, and its status."""
    sets = tip_sets(tree, among)
    vertex = max(v for v in range(tree.num_interior) if group <= sets[v])
    if sets[vertex] == group:
        status = "monophyletic"
    elif all(sets[child] <= group or not sets[child] & group for child in tree.children(vertex)):
        status = "unresolved"
    else:
        status = "not monophyletic"
    return vertex, len(sets[vertex] - group), status


def unrooted_status(tree, group, among):
    """The status of a set of tips, by the bipartitions that the branches make."""
    sides = [(side, among - side) for side in tip_sets(tree, among)]
    if any(group in pair for pair in sides):
        return "monophyletic"
    crossed = any(all(side & group and side - group for side in pair) for pair in sides)
    return "not monophyletic" if crossed else "unresolved"


def reaches(tree, node):
    """The mean distance from a node's parent to its own tips, and to the parent's other tips."""
    parent = tree.parent[node]
    tips = range(tree.num_interior, tree.num_nodes)
    far = {t: tree.root_distance[t] - tree.root_distance[parent] for t in tips}
    own = [far[t] for t in tips if tree.contains(node, t)]
    others = [far[t] for t in tips if tree.contains(parent, t) and not tree.contains(node, t)]
    return mean(own), mean(others)


def least_cost(tree, group, among):
    """The least 2 × strays + intruders, over all sets of two or more children that hold members."""
    sets = tip_sets(tree, among)
    costs = []
    for vertex in range(tree.num_interior):
        sides = [sets[child] for child in tree.children(vertex)]
        sides = [side for side in sides if side & group and 3 * len(side & group) >= len(side)]
        for count in range(2, len(sides) + 1):
            for chosen in combinations(sides, count):
                clade = set().union(*chosen)
                costs.append(2 * len(group - clade) + len(clade - group))
    return min(costs, default=2 * len(group))


def one_letter_apart(names):
    """Pairs one edit apart, less those of a series of three or more that differ in one place."""

    def is_series(one, other):
        places = [i for i, (a, b) in enumerate(zip(one, other, strict=False)) if a != b]
        if len(one) != len(other) or len(places) != 1:
            return False
        (i,) = places
        return (
            sum(len(n) == len(one) and n[:i] + n[i + 1 :] == one[:i] + one[i + 1 :] for n in names)
            > 2
        )

    return {
        (i, j)
        for (i, one), (j, other) in combinations(enumerate(names), 2)
        if OSA.distance(one, other) == 1 and not is_series(one, other)
    }
