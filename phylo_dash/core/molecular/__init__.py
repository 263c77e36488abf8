"""Dating a phylogram from its branch lengths, under a relaxed molecular clock.

A branch's length is its duration times its rate, and only the product is seen. What parts them is
that all tips are of one time, that related branches have similar rates, and that a large clade
seldom starts long after its parent. Each such belief is written as a *row*: a function of the
unknown ages and rates that should lie near a target, give or take a normal error. The ages that
suit all rows best are then a problem of weighted least squares. A row concerns one branch, so the
equations have the shape of the tree, and are solved in linear time.

Start with `clock`, which runs a dating from end to end. In the order of that work:

    problem      the lengths and the known ages as the model takes them, and a first guess
    rows         the model: every row's value, slopes, target and variance
    slopes       the rows' slopes as sparse matrices, whose cells are laid out once
    solving      least squares on the rows, taken as straight lines
    moves        taking a step in the ages without breaking their order or their bounds
    noise        how much the rates vary, as the lengths themselves say
    fit          the best ages and rates
    draws        other dated trees that the lengths allow, for intervals and the order of splits
    suspects     known ages that the rest contradict
    diagnostics  each branch's rate, and how clocklike the tree is
"""

from phylo_dash.core.molecular.diagnostics import ClockFit
from phylo_dash.core.molecular.problem import MOST_TIPS
from phylo_dash.core.molecular.suspects import Contradiction

__all__ = ["MOST_TIPS", "ClockFit", "Contradiction"]
