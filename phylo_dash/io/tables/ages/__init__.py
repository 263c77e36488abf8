"""Known ages, from tables and from the files of other dating programs.

Start with `read`, which tells the formats apart. Each reader gives a `reading.Reading`.

    table_rows   a table's rows as entries, with the help of:
      finding      the table within its file
      roles        what a column may be for, and how a user says so
      guess        the roles, where the user has not said
      positions    the same where there is no header
      row_ages     the ages of a row, as its headings and other cells qualify them
      unread       what was passed over, in case it would change an age
      words        the words that change an age's meaning
      stated       an age, a bound or a range as written in a cell
      clades       a clade as written in a cell
    commands     treePL and r8s
    dates        IQ-TREE and LSD2
    mcmctree     MCMCTree
    dated        a dated tree
    objects      a dict, a Series or a DataFrame
    write        the table that the page edits and saves, and dated trees for FigTree
"""

from phylo_dash.io.tables.ages.read import read_age_entries, read_age_file, read_ages
from phylo_dash.io.tables.ages.reading import MOST_ENTRIES, Reading
from phylo_dash.io.tables.ages.roles import (
    ROLES,
    Column,
    ColumnsError,
    Role,
    as_chosen,
    parse_columns,
)
from phylo_dash.io.tables.ages.write import (
    HEADINGS,
    entries_table,
    table_entries,
    write_ages,
    write_dated_nexus,
)

__all__ = [
    "HEADINGS",
    "MOST_ENTRIES",
    "ROLES",
    "Column",
    "ColumnsError",
    "Reading",
    "Role",
    "as_chosen",
    "entries_table",
    "parse_columns",
    "read_age_entries",
    "read_age_file",
    "read_ages",
    "table_entries",
    "write_ages",
    "write_dated_nexus",
]
