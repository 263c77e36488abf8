"""A table's rows as entries: BLADJ's `ages`, the page's download, or calibrations from a paper."""

from dataclasses import replace

from phylo_dash.errors import PhyloDashError
from phylo_dash.io.tables.ages.clades import Clade, read_clade, split_names, unguarded
from phylo_dash.io.tables.ages.finding import find_table, row_name
from phylo_dash.io.tables.ages.guess import guess_columns
from phylo_dash.io.tables.ages.positions import FIRST_HEADING, by_position
from phylo_dash.io.tables.ages.reading import MOST_ENTRIES, Reading
from phylo_dash.io.tables.ages.roles import (
    AGE_ROLES,
    Chosen,
    Column,
    ColumnsError,
    Role,
    chosen_columns,
    chosen_pairs,
    having,
    with_roles,
)
from phylo_dash.io.tables.ages.row_ages import RowAges
from phylo_dash.io.tables.ages.stated import is_age
from phylo_dash.io.tables.ages.unread import Unread
from phylo_dash.io.tables.ages.words import truth_of
from phylo_dash.io.tables.ages.write import HEADINGS, MORE_TIPS, STEM
from phylo_dash.io.tables.cells import is_unknown
from phylo_dash.io.tables.frames import Frame
from phylo_dash.io.tables.table import Table
from phylo_dash.known_ages.entries import AgeEntry, VertexNames
from phylo_dash.tree.resolver import Place

_SAVED = {(*HEADINGS, *more) for more in [(), (MORE_TIPS,), (STEM,), (MORE_TIPS, STEM)]}
_ROLES: tuple[Role, ...] = ("clade", "clade", "age", "min", "max", "use", "clade", "kind")
_SAVED_ROLES = dict(zip((*HEADINGS, MORE_TIPS, STEM), _ROLES, strict=True))


def read_age_table(
    data: bytes | Frame, names: VertexNames, chosen: Chosen | None = None
) -> Reading:
    """The entries of a table in any format that `read_table` reads.

    With `chosen`, no column's role is guessed. A refusal says how the columns were read.
    """
    table, texts = find_table(data, names)
    if not 0 < len(table.rows) <= MOST_ENTRIES:
        raise PhyloDashError(f"An ages table needs 1 to {MOST_ENTRIES:,} rows below its header.")
    if table.key_column is None and not any(is_age(cell) for row in table.rows for cell in row):
        raise PhyloDashError("The table has no row with an age, or with a name of this tree.")
    is_guess = chosen is None and table.columns not in _SAVED
    if is_guess:
        columns = guess_columns(table, names)
    elif chosen is None:
        # The page's own table opens whole, whatever its cells hold.
        columns = with_roles(table, (_SAVED_ROLES[heading] for heading in table.columns))
    else:
        if FIRST_HEADING not in table.columns and FIRST_HEADING in [
            c for _, c in chosen_pairs(chosen)
        ]:
            table, _ = by_position(table, names)
        columns = chosen_columns(table, chosen)
    try:
        is_explained = table.has_header and having(columns, *AGE_ROLES, "kind", "prior")
        if is_guess and not is_explained:
            table, columns = _lined_up(table, names)
        return _read(table, columns, texts, names, is_guess=is_guess)
    except PhyloDashError as fault:
        raise ColumnsError(str(fault), columns) from None


def _lined_up(table: Table, names: VertexNames) -> tuple[Table, list[Column]]:
    lined_up, columns = by_position(table, names)
    if table.has_header:
        doubt = (
            f"The header “{', '.join(table.columns)[:60]}” is not understood, so each row was read "
            "as names and then an age, or a minimum and a maximum."
        )
        columns = [replace(column, doubt=doubt) for column in columns]
    return lined_up, columns


def _read(
    table: Table,
    columns: list[Column],
    texts: dict[int, str],
    names: VertexNames,
    *,
    is_guess: bool,
) -> Reading:
    """`texts` has the lines that are no part of the table, by their numbers."""
    clades, labels = having(columns, "clade"), having(columns, "label")
    if not clades and not labels:
        raise PhyloDashError("The table needs a column of labels, or two columns of tips.")
    switches = [(c, columns[c].role == "use") for c in having(columns, "use", "exclude")]
    is_saved = table.columns in _SAVED and all(c.role == _SAVED_ROLES[c.heading] for c in columns)
    ages, notes = RowAges(table, columns), list(table.notes)
    entries, cautions = [], [column.doubt for column in columns if column.doubt]
    for index, (line, row) in enumerate(zip(table.lines, table.rows, strict=True)):
        use = all(_is_on(table, index, *switch) for switch in switches)
        tips, titles = _clades(row, clades, names), _clades(row, labels, names)
        found = ages.of_row(index)
        # A footnote or a subheading. In a saved table, which has switches, every row is an entry.
        is_known = any(name in names for clade in tips + titles for name in clade.names)
        if not (found or is_known or switches):
            notes.append(f"Line {line} has no age and no name of this tree, and was not read.")
            texts[line] = " ".join(filter(None, row))
            continue
        for entry, stem in found or [(AgeEntry(""), None)]:
            try:
                clade = _named(tips, titles, stem, names, cautions, paired=len(clades) > 1)
            except PhyloDashError as fault:
                raise PhyloDashError(f"Line {line} {fault}") from None
            has_stem = bool(clade.stem) and clade.names != ("root",)
            entry = replace(entry.named(clade.names, stem=has_stem), use=use)
            entries.append(_as_saved(entry, table, index, names) if is_saved else entry)

    if any(e.age is not None and (e.minimum, e.maximum) != (None, None) for e in entries):
        notes.append("Where a row has both an age and a range, the age is taken as exact.")
    cautions += ages.cautions + _garbled(texts, names)
    if is_guess:
        unread, places = Unread(entries, ages), having(columns, "unread")
        notes += [f"Column “{table.columns[place]}” was not read." for place in places]
        cautions += unread.columns(table, places, names) + unread.texts(list(texts.values()))
    return Reading(tuple(entries), tuple(notes), tuple(dict.fromkeys(cautions)), tuple(columns))


def _garbled(texts: dict[int, str], names: VertexNames) -> list[str]:
    """Cautions for lines that were passed over but look like rows. The root's is refused."""
    cautions = []
    for line, text in texts.items():
        if name := row_name(text, names):
            cautions.append(
                f"Line {line}, “{text[:60]}”, could not be read as a row. Separate its cells as in "
                "the other rows."
            )
            if name.lower() == "root":
                raise PhyloDashError(cautions[-1])
    return cautions[:3]


def _as_saved(entry: AgeEntry, table: Table, index: int, names: VertexNames) -> AgeEntry:
    """A saved row keeps its very words, unless they name a split only once they are taken apart."""
    row = dict(zip(table.columns, map(unguarded, table.rows[index]), strict=True))
    literal = replace(
        entry,
        name=row[HEADINGS[0]],
        second_tip=row[HEADINGS[1]],
        more_tips=split_names(row.get(MORE_TIPS, "")),
        stem=bool(truth_of(row.get(STEM, ""))),
    )
    is_edited = entry.use and not names.find_or_none(literal) and names.find_or_none(entry)
    return entry if is_edited else literal


def _clades(row: tuple[str, ...], columns: list[int], names: VertexNames) -> list[Clade]:
    cells = (row[column] for column in columns)
    return [read_clade(cell, names) for cell in cells if not is_unknown(cell) or cell in names]


def _is_on(table: Table, index: int, column: int, on: bool) -> bool:
    cell = table.rows[index][column]
    if cell and truth_of(cell) is None:
        raise PhyloDashError(
            f"Line {table.lines[index]}, {table.columns[column]}: “{cell}” is neither true nor "
            "false."
        )
    return not cell or truth_of(cell) == on


def _named(
    tips: list[Clade],
    labels: list[Clade],
    stem: bool | None,
    names: VertexNames,
    cautions: list[str],
    *,
    paired: bool,
) -> Clade:
    """The clade of a row. Beside several tips, a label is only the user's title for it.

    `stem` is what the row's other cells or the heading say, and `paired` whether the table has
    two columns of tips, so that one tip alone stands for itself.
    """

    def place(members: tuple[str, ...], stem: bool = False) -> Place | None:
        return names.find_or_none(AgeEntry("").named(members, stem=stem))

    said = {stem, *(clade.stem for clade in tips + labels)} - {None}
    if len(said) > 1:
        raise PhyloDashError("says both stem and crown.")
    is_stem = True in said
    members = tuple(name for clade in tips for name in clade.names)
    known = [label.names for label in labels if place(label.names, is_stem)]
    if len(members) < 2:
        if len({place(label, is_stem) for label in known}) > 1:
            both = " and ".join(f"“{' + '.join(label)}”" for label in known)
            raise PhyloDashError(f"names different splits, {both}. Keep one column of clades.")
        if known:
            return Clade(known[0], is_stem)
        if members and (paired or not labels or members[0] not in names.tips):
            return Clade(members, is_stem)
        return Clade(labels[-1].names if labels else (), is_stem)

    spanned = place(members) if known else None
    if is_stem and known and spanned == place(known[0], stem=True):
        return Clade(members)  # these tips span the stem already
    if is_stem and not known and stem is None and not any(clade.stem for clade in tips):
        raise PhyloDashError(
            "is titled as a stem, so its tips could span either the clade or the split above it. "
            "Add a column that says “stem” for the split above the tips, or “crown” for their own."
        )
    if known and spanned and spanned != place(known[0]):
        cautions.append(
            f"The tips given for “{' + '.join(known[0])}” span another split than the one of that "
            "name. The tips were followed."
        )
    return Clade(members, is_stem)
