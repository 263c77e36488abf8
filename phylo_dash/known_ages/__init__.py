"""Known ages as people state them, by name, and their upkeep while the tree changes.

Start with `entries`. The mathematics, in `core`, takes ages by vertex and knows none of this.

    entries     a row of the table of ages, and the vertices that the rows stand for
    naming      the node that a label or some tips stand for
    set_aside   entries that a tree has no split for, and carrying the rest over an edit
    root_age    the root's age as one value
"""
