"""The project file: a visitor's work as plain data. docs/projects.md describes the format.

Start with `write`, then `read`.

    json_values  settings and trees as JSON values and back, by their annotations
    outline   how long a file's lists are, before it is parsed
    trees     the stored sample, and checks that stored arrays form a tree
"""
