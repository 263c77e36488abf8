"""The drawn tree.

Start with `layout`, which defines `Decor`, what a subject may add; then `colours`, and `keys` for
the legend. The dashboard's viewer draws in the browser, from the arrays of `packs`. A still image
takes these steps:

    folding       which nodes get a row, and which fold into wedges
    sketch        those as lines, shapes and words
    figure, svg   the sketch as a Plotly figure, or as an SVG image
    plot          the public `plot_tree`
"""
