"""Giving ages on the selected split, and in a table."""

from dataclasses import replace

import streamlit as st

from phylo_dash.core.dating.trust import keep_ages
from phylo_dash.errors import PhyloDashError
from phylo_dash.io.tables.ages import (
    HEADINGS,
    Reading,
    entries_table,
    table_entries,
    write_ages,
)
from phylo_dash.known_ages.entries import AgeEntry, Matched, VertexNames, entries_of
from phylo_dash.tree.display import described
from phylo_dash.ui.common import selection, text, widgets
from phylo_dash.ui.common.output import download
from phylo_dash.ui.common.unit import unit_control
from phylo_dash.ui.dating.age_file import columns_panel
from phylo_dash.ui.dating.editing import (
    MOST_LISTED,
    MOST_MESSAGES,
    OLDEST,
    change,
    entries_key,
    store,
)
from phylo_dash.ui.server.cache import cached
from phylo_dash.words import counted, first_few
from phylo_dash.work.dating import DatingSettings
from phylo_dash.work.work import Work

_MOST_REASONS_ABOVE = 2
_NUMBERS = HEADINGS[2:5]


def aside_panel(work: Work) -> None:
    """Beside the answer: which ages it does not use, and which it takes otherwise than written."""
    aside = [item for item in work.dating.aside if item.entry.use]
    lines = list(work.dating.cautions)
    if len(aside) > _MOST_REASONS_ABOVE:
        titles = first_few([item.entry.title for item in aside[:3]], len(aside))
        lines.insert(0, f"{len(aside):,} ages are set aside: {titles}. The reasons are below.")
    elif aside:
        lines.insert(0, " ".join(f"Set aside {item.sentence}" for item in aside))
    if (file := work.dating.file) and file.data and any(column.doubt for column in file.columns):
        lines.append("Confirm or change the columns under Known ages, below.")
    if lines:
        text.warning(" ".join(lines))


def vertex_form(work: Work, matched: Matched, vertex: int) -> None:
    """Set or remove the selected split's age."""
    given = work.dating.entries
    rows = [row for row, named in enumerate(matched.vertices) if named == vertex]
    others = tuple(entry for row, entry in enumerate(given) if row not in rows)
    keys = [entries_key(work, f"{label}-{vertex}") for label in _NUMBERS]

    def set_age(age: float | None, low: float | None, high: float | None) -> None:
        if (age, low, high) == (None, None, None):
            raise PhyloDashError("Type an age, or a minimum, a maximum or both.")
        named = cached("Indexing names", VertexNames, work.tree).entry(vertex)
        place = rows[0] if rows else len(others)
        store(
            (*others[:place], replace(named, age=age, minimum=low, maximum=high), *others[place:])
        )

    entry = given[rows[0]] if rows else AgeEntry("")
    with st.form("vertex-age"):
        text.caption(f"Known age of {described(work.tree, vertex)}, in {work.dating.unit}")
        values = entry.age, entry.minimum, entry.maximum
        for column, label, key, value in zip(st.columns(3), _NUMBERS, keys, values, strict=True):
            shown = None if value is None else min(max(value, -OLDEST), OLDEST)
            column.number_input(label, -OLDEST, OLDEST, shown, 1.0, "%g", key=key)
        with st.container(horizontal=True):
            st.form_submit_button(
                "Set age", type="primary", on_click=widgets.with_values(set_age, *keys)
            )
            if rows:
                st.form_submit_button("Remove", on_click=widgets.action(store, others))
            # Once an age is given, the root's is the next that the dating asks for.
            if given and vertex != 0 and 0 not in matched.vertices:
                to_root = widgets.action(selection.select, 0)
                st.form_submit_button("Select the root", on_click=to_root)


def table_panel(work: Work, matched: Matched) -> None:
    """The editable table of entries, what is set aside, and saving."""
    given = work.dating.rows
    text.caption(
        "A file of ages replaces this table. It may be a table (CSV, TSV, Excel or BLADJ's ages) "
        "whose rows have a label, “root” or some tips, then an age or a minimum and a maximum; a "
        "file of treePL, r8s, IQ-TREE, LSD2 or MCMCTree; or a dated tree, which lends its ages."
    )
    columns_panel(work)
    unit_control()
    with st.form("ages-table", border=False):
        edited = st.data_editor(
            cached("Listing ages", entries_table, given),
            key=entries_key(work, "ages-editor"),
            num_rows="dynamic",
            hide_index=True,
            placeholder="",
            height=min(38 + 35 * (len(given) + 1), 320),
            column_config={
                "Use": st.column_config.CheckboxColumn(default=True),
                "Stem": st.column_config.CheckboxColumn(
                    default=False, help="The age is of the split above the named clade."
                ),
            },
        )
        if st.form_submit_button("Apply table edits"):
            change(DatingSettings.with_rows, work.tree, table_entries(edited))
            st.rerun()
    if aside := work.dating.aside:
        with st.expander(f"{counted(len(aside), 'age')} set aside", len(aside) <= MOST_MESSAGES):
            text.bullets(item.sentence for item in aside[:MOST_LISTED])
            text.caption(
                "They are the table's last rows. To use one, correct its names and tick Use."
            )
    if notes := [*work.dating.notes, *matched.notes]:
        with st.expander(f"{counted(len(notes), 'note')} on these ages", len(notes) <= 3):
            text.bullets(notes[:MOST_LISTED])
    with st.container(horizontal=True):
        download("Download given ages", lambda: write_ages(given), "ages.csv", disabled=not given)
        clear = widgets.action(change, DatingSettings.cleared)
        st.button("Clear ages", disabled=not given, on_click=clear)
        undo = widgets.action(change, DatingSettings.undone)
        st.button("Undo", disabled=work.dating.earlier is None, on_click=undo)
        if work.tree.is_ultrametric:
            st.button(
                "Take a tenth of this tree's own ages",
                help="Replaces the table with the root's age and a random tenth of the others.",
                on_click=widgets.action(_take_own_ages, work),
            )


def _take_own_ages(work: Work) -> None:
    # Sums of branch lengths carry rounding noise, which would clutter the table.
    ages = {vertex: float(f"{age:.10g}") for vertex, age in keep_ages(work.tree).items()}
    change(DatingSettings.with_reading, work.tree, Reading(entries_of(work.tree, ages)))
