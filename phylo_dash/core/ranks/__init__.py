"""The order of a tree's splits in time: the rank of one, and which of two came first.

Start with `distributions` and `compare`, which check the arguments and choose a method. A hard
polytomy is one event; a soft one stands for all its binary resolutions.

    distributions   a split's rank: its probabilities, mean and variance
    compare         the probability that one split came before another
    observed        the order that a dated tree's own lengths give
    fit             how well that order suits the models
    in_sample       the order in a sample of dated trees
    options         the arguments that these share
    orders          counting, listing and drawing rank functions
    count_steps     RankCount with its working shown, for teaching
    overview        ranks at the resolution of a picture
    intervals       a 95% interval for the rank of every vertex
    empirical       ranks under the empirical model, from `summed` or `drawing`
    drawn           reading ranks and order off many orders, wherever they come from
    summed          the exact sum over a small tree's orders
    drawing         random orders under either model
    hard_ranks      ranks under Yule, with polytomies hard
    race            Compare, with polytomies hard
    soft_ranks      ranks under Yule, with polytomies soft
    rank_walk       the pass down the tree behind `soft_ranks`
    soft_compare    Compare under Yule, with polytomies soft
    phases          the exact sum behind `soft_compare`
    waiting         the step that ranks and Compare are both made of
    spanning        the part of a tree that leads to chosen vertices, and a canonical order
"""
