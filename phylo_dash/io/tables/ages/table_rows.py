"""A table's rows as entries: BLADJ's `ages`, the page's download, or calibrations from a paper."""

from dataclasses import replace

from phylo_dash.core.dating.entries import AgeEntry, VertexNames
from phylo_dash.errors import PhyloDashError
from phylo_dash.io.tables.ages.clades import Clade, read_clade, split_names, unguarded
from phylo_dash.io.tables.ages.columns import find_layout
from phylo_dash.io.tables.ages.finding import find_table
from phylo_dash.io.tables.ages.positions import by_position
from phylo_dash.io.tables.ages.reading import MOST_ENTRIES, Reading
from phylo_dash.io.tables.ages.row_ages import RowAges
from phylo_dash.io.tables.ages.unread import Unread
from phylo_dash.io.tables.ages.words import place_of, truth_of
from phylo_dash.io.tables.ages.write import HEADINGS, MORE_TIPS, STEM
from phylo_dash.io.tables.cells import is_unknown
from phylo_dash.io.tables.frames import Frame
from phylo_dash.io.tables.table import Table
from phylo_dash.tree.resolver import Place


def read_age_table(data: bytes | Frame, names: VertexNames) -> Reading:
    """The entries of a table in any format that `read_table` reads."""
    table, texts = find_table(data, names)
    if not 0 < len(table.rows) <= MOST_ENTRIES:
        raise PhyloDashError(f"An ages table needs 1 to {MOST_ENTRIES:,} rows below its header.")
    notes = list(table.notes)
    layout = find_layout(table, names) if table.has_header else None
    if layout is None:
        table, layout = by_position(table, names)
        if len({bool(row[-3]) for row in table.rows}) > 1:
            notes.append(
                "A row with one number is read as an exact age. For a minimum alone, follow it "
                "with NA."
            )
    ages = RowAges(table, layout)
    entries, cautions = [], list(layout.cautions)
    for index, line in enumerate(table.lines):
        use = all(_is_on(table, index, *switch) for switch in layout.switches)
        tips = _clades(table, index, layout.tips, names)
        labels = _clades(table, index, layout.labels, names)
        found = ages.of_row(index)
        # A footnote or a subheading. In a saved table, which has switches, every row is an entry.
        is_known = any(name in names for clade in tips + labels for name in clade.names)
        if not (found or is_known or layout.switches):
            notes.append(f"Line {line} has no age and no name of this tree, and was not read.")
            texts.append(" ".join(filter(None, table.rows[index])))
            continue
        for entry, stem in found or [(AgeEntry(""), None)]:
            try:
                clade = _named(tips, labels, stem, names, cautions, paired=len(layout.tips) > 1)
            except PhyloDashError as fault:
                raise PhyloDashError(f"Line {line} {fault}") from None
            has_stem = bool(clade.stem) and clade.names != ("root",)
            entry = replace(entry.named(clade.names, stem=has_stem), use=use)
            if layout.is_saved:
                entry = _as_saved(entry, table, index, names)
            entries.append(entry)

    notes += [f"Column “{table.columns[column]}” was not read." for column in layout.unread]
    if any(e.age is not None and (e.minimum, e.maximum) != (None, None) for e in entries):
        notes.append("Where a row has both an age and a range, the age is taken as exact.")
    unread = Unread(entries, ages)
    cautions += ages.cautions + unread.columns(table, layout.unread, names) + unread.texts(texts)
    return Reading(tuple(entries), tuple(notes), tuple(dict.fromkeys(cautions)))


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


def _clades(table: Table, index: int, columns: list[int], names: VertexNames) -> list[Clade]:
    """What these cells of a row name. A heading such as "stem clade" speaks for its cells."""
    clades = []
    for column in columns:
        cell = table.rows[index][column]
        if cell in names or not is_unknown(cell):
            clade = read_clade(cell, names)
            if clade.stem is None and place_of(table.columns[column]):
                clade = clade._replace(stem=True)
            clades.append(clade)
    return clades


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
