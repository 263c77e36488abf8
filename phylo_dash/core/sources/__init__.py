"""A tree against other trees: source trees, gene trees, bootstraps, or a dated tree.

Start with `verdicts`, which judges every clade of one tree by another at once.

    shared     which tips two trees share, and the clades of each cut to those tips
    verdicts   whether the other tree supports each clade, conflicts with it, or neither
    support    the counts over many sources, and the Robinson–Foulds distance to one
    standing   whether those counts leave a split supported, disputed or contradicted
    faces      one clade in both trees, untangled, with the tips that cause their conflict
    borrow     the ages that a dated tree lends
"""
