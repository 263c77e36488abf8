"""The mathematics: a `Tree` goes in, and numbers come out.

Start with `ranks`, on which the edge lengths build. Nothing here words or draws a result.

    timing/         ages, ranks and order from the best evidence; it calls on the others
    ranks/          when a split happened among the others, and which of two came first
    edge_lengths/   the expected lengths of an undated tree
    check/          where a tree is weak
    sources/        a tree against other trees, and the ages that a dated one lends
    models/         Yule against uniform: probabilities, tests and random trees
    polytomy/       sums over the resolutions of a polytomy, which other subjects share
    dating/         every split's age from a few known ones
    molecular/      the same from a phylogram's branch lengths, under a relaxed clock
    traits/         whether one state of a character speciates faster
    tree_sample     summaries over a posterior or bootstrap sample; `credible_tree` picks its
                    best tree, and `clade_keys` tells the same clade in different trees
"""
