"""Where a tree is weak, in words and tables.

Start with `sentences`, which has the answer for each finding but the groups.

    groups   whether genera or other groups are clades
    spelling where two names differ
    tables   the list of each finding, whose rows stand for nodes
"""
