"""Every split's age from a few known ages, under a birth–death process or the empirical clock.

Start with `posterior`, which runs a dating from end to end. In the order of that work:

    bounds      conflicts among the ages, and the interval left to each vertex
    request     what was asked for, as the methods take it
    few_ages    with too few ages to fit rates, the empirical clock; it needs none of the grid
    rough       a first estimate of any dating, from a few draws
    stretching  moving drawn trees to meet the given ages, for those two
    rates       how fast lineages split
    fitting     the families of processes, and the fit of their parameters
    graph       the tree, with its polytomies opened up, as sums of products
    delays      the approximation for a large polytomy
    schedule    the order of work on that graph
    grid        each node's time grid, and interpolation on it
    log_sums    sums and integrals of functions held as logarithms
    passes      sum-product up the graph and down again
    sharing     smaller graphs for a huge tree, in which clades share their messages
    averaging   those passes for pilot runs, for the fit and for the average over rates
    marginals   each node's age density, and its summaries
    lineages    lineages through time
    loosening   the fitted rates' draws, widened for reading order and lineages
    trust       hiding known ages to see how well they are predicted

`posterior` hands the model "molecular", which reads branch lengths, to `core.molecular`.
"""
