"""The one place where each analysis of a `Work` is called. The pages and the report share it.

Start with `analysis`. `phylo_dash.computing` says how a result is computed once and remembered.

    tree, tree_sample, check/, timing, ranks, models, edge_lengths, dating, traits
        a class for each subject, whose members are its results under the work's settings
"""
