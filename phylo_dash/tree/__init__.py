"""The immutable tree, and what concerns it alone.

Start with `tree`, which defines `Tree` and the numbering of its nodes.

    lookup    from a number, a list or a mask to nodes
    resolver  from a name, as it is written or as a page shows it, to a node
    build     the one way to make a tree
    draft     a tree while an edit changes it
    edit      keeping a clade, dropping tips, collapsing branches
    rooting   rooting on a branch, an outgroup or the midpoint
    notes     what a user should know about a tree before trusting a result
    astral    tells ASTRAL's species trees
    carry     where a tree's nodes went after an edit
    display   names as a biologist reads them
    binomials the genus in a tip's name
    naming    giving a clade a name
    names     matching whole names, as in a table
    search    finding part of a name
"""

from phylo_dash.tree.tree import ULTRAMETRIC_TOLERANCE, Tree

__all__ = ["ULTRAMETRIC_TOLERANCE", "Tree"]
