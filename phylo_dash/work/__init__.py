"""A visitor's work as one immutable value, from which pages, links, Undo and the report come.

Start with `work`, which defines `Work`. Nothing here computes an analysis; `analyses` does.

    source      the file that the tree came from
    selection   the selected splits, and the part of the tree in view
    carrying    takes the selection and settings over an edit, and back
    fields      which values a setting may take, for settings that come from outside
    drawing, tree, timing, check, ranks, models, edge_lengths, dating, traits
                each page's settings
"""
