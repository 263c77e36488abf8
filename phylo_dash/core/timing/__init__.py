"""When the splits happened, from the best evidence at hand: one value that every page reads.

Start with `timing`. A basis is a source of dated trees there, and a line of words in
`prose/timing.py`.

    evidence    what the user gave, the bases that it allows, and the best of them
    lengths     what a file's branch lengths measure
    file_dates  the dates of one dated tree or of a posterior sample
    timing      `Timing`: ages, ranks and order on one basis
"""
