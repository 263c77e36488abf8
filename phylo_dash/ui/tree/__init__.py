"""The Tree page. Start with `load_panel`.

welcome         what a new visitor reads first, and the thesis's questions
edit_panel      rooting, pruning and collapsing
history_panel   the edits made, what they set aside, and Undo
lengths_panel   what the branch lengths are taken for
reading_panel   how the file was read, and the switch for its labels
sample_panel    all the trees of a file
"""
