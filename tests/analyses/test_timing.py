"""What Ranks and Dating share."""

from phylo_dash.analyses.dating import Dates
from phylo_dash.analyses.ranks import Ranks
from phylo_dash.computing import Memo
from phylo_dash.known_ages.entries import entries_of
from phylo_dash.work.work import example_work


def test_ranks_read_the_dated_trees_that_dating_draws_whatever_their_own_seed():
    work = example_work("thesis").changed("ranks", seed=5).changed("edge_lengths", seed=7)
    assert Ranks(work, Memo()).timing.seed == 5
    work = work.changed("dating", entries=entries_of(work.tree, {0: 10, 1: 4}))
    assert Ranks(work, Memo()).timing.seed == Dates(work, Memo()).timing.seed == 7
