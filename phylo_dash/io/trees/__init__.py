"""Reading and writing tree files.

Start with `read`, which tells the format and hands the text to its reader.

    tree_text   finds the trees in a Newick file, a report or a trace
    nexus       finds the trees in a NEXUS file; `nexus_taxa` names their tips
    xml_trees   streams XML to `phyloxml` or `nexml`
    json_trees  Nextstrain's JSON, and Newick inside JSON; `deep_json` parses it at any depth
    biopython   Bio.Phylo's reading of Newick, the converter from its trees, and the one to them

    syntax      numbers, comments, quotes, and errors that say where
    newick      one Newick tree
    repair      checks its text, and rewrites what Bio.Phylo would misread
    node_text   a node of it that is more than a name and a length
    nesting     reads a tree that is too large for Bio.Phylo
    marks       PAML's and HyPhy's branch marks
    hybrids     tells a network from a tree
    nodes       a tree as the file wrote it, and its conversion to a `Tree`

    comments    the annotations in a comment
    support     the names and support values among labels and annotations
    numbering   tells vertex numbers from support
    readings    lets the user choose otherwise
    intervals   the intervals of a dated tree's ages

    write       Newick and NEXUS that read back the same, here and in other programs
"""
