"""Results as plain sentences and tables, shared by the pages and the report.

Start with `numbers`, which writes every number. The rest words what `core` has computed.

    answer         the form of every page's answer
    glossary       the terms that the pages explain
    names          names in tables, as written and as shown
    tree           what a tree is
    tree_sample    what a sample of trees says
    check/         where a tree is weak
    timing         what an answer about time rests on
    ranks/         a split's rank, and the order of two
    models/        Yule or uniform
    edge_lengths   expected lengths
    dating         ages, and how far to trust them
    clock          the molecular clock
    traits         whether one state speciates faster
"""
