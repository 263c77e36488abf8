"""Reads a tree that is too large for Bio.Phylo, straight into lists."""

import math
import re

from phylo_dash import progress
from phylo_dash.io.trees.nodes import NodeList

_NODE = re.compile(
    r"""
    ( [(\s]*+ )                                       # the brackets that open before the node
    (?: '([^']*+)' | ([^\s(),:;\[]*+) ) \s*+          # its name, in quotes or bare
    ( \[[^\]]*+\] )?                                  # its comment, before the length
    (?: : ([^\s,);\[]++) )? \s*+
    ( \[[^\]]*+\] )? \s*+                             # or after it
    ( [,);] )
    """,
    re.VERBOSE,
)


def parsed_without_objects(newick: str) -> NodeList:
    """What `parsed_by_biopython` gives for the plain Newick of `repair`, with less memory.

    >>> nodes = parsed_without_objects("((a,b)ab:1,c);")
    >>> nodes.parent, nodes.names
    ([-1, 0, 1, 1, 0], ['', 'ab', 'a', 'b', 'c'])
    """
    nodes = NodeList(in_preorder=True)
    still_open, after_clade = [-1], False
    for count, match in enumerate(_NODE.finditer(newick), 1):
        opening, quoted, bare, before, number, after, mark = match.groups()
        name, length = quoted or bare or "", float(number) if number else math.nan
        if after_clade:
            node = still_open.pop()
            nodes.names[node], nodes.length[node] = name, length
        else:
            for _ in range(opening.count("(")):
                still_open.append(nodes.add(still_open[-1], "", math.nan))
            node = nodes.add(still_open[-1], name, length)
        if before or after:
            nodes.comments[node] = before or after
        after_clade = mark == ")"
        if not count & 0x7FFF:
            progress.report(match.end() / len(newick))
    nodes.comments = dict(sorted(nodes.comments.items()))
    return nodes
