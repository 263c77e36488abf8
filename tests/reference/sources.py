"""One tree against another, by sets of tips."""


def clades(tree, tips):
    return [frozenset(tree.clade_tips(v)) & tips for v in range(tree.num_interior)]


def verdict(clade, others, tips, as_unrooted):
    """The name of a column of `source_support`, or None if the source is silent."""
    rest = tips - clade
    if len(clade) < 2 or len(rest) < (2 if as_unrooted else 1):
        return None
    if clade in others or (as_unrooted and rest in others):
        return "support"
    for other in others:
        overlaps = clade & other and clade - other and other - clade
        if overlaps and (rest - other or not as_unrooted):
            return "conflict"
    return "unresolved"


def verdicts(tree, source):
    """By vertex of `tree`, the verdict of `source`."""
    tips = frozenset(tree.tip_names) & frozenset(source.tip_names)
    as_unrooted, others = tree.may_be_unrooted or source.may_be_unrooted, clades(source, tips)
    return [verdict(clade, others, tips, as_unrooted) for clade in clades(tree, tips)]


def lent_ages(tree, dated):
    tips = frozenset(tree.tip_names) & frozenset(dated.tip_names)
    ages, others = dated.root_distance.max() - dated.root_distance, clades(dated, tips)
    return {
        vertex: ages[dated.mrca(clade)]
        for vertex, clade in enumerate(clades(tree, tips))
        if clade in others
        and sum(bool(tips.intersection(tree.clade_tips(c))) for c in tree.children(vertex)) > 1
    }
