"""Shows a chart, a table or the code behind a page, each with its way to take it away."""

import textwrap
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import plotly
import plotly.graph_objects as go
import streamlit as st
from plotly.io import to_json
from streamlit.components.v1 import declare_component

from phylo_dash.io.tables.csv_export import write_csv
from phylo_dash.prose.names import NameColumns, first_rows, for_saving
from phylo_dash.ui.common import session, text, widgets
from phylo_dash.ui.server.cache import working
from phylo_dash.ui.server.refining import shows_first_estimate

ASSETS = Path(__file__).parents[1] / "assets"
MOST_ROWS_SHOWN = 5000
#: By its label, what draws a tab.
Tabs = dict[str, Callable[[], None]]

_chart = st.components.v2.component(
    "phylo_dash_chart", js=(ASSETS / "chart.js").read_text("utf-8"), isolate_styles=False
)
_PLOTLY_FOLDER = Path(plotly.__file__).parent / "package_data"


def served(name: str, folder: Path) -> str:
    """Serve a folder of scripts from this server, and give its relative URL."""
    return f"component/{declare_component(name, path=folder).name}"


def click_callback(
    key: str, on_click: Callable[[dict[str, Any]], object] | None
) -> Callable[[], None]:
    """The callback of the component with this key, which hands each click to `on_click`."""
    tree_id = session.current().tree_id

    def clicked(state: Mapping[str, Any]) -> None:
        click = state.get("click")
        # A click on a drawing of an earlier tree would select the wrong thing.
        if on_click and click and click.get("tree") == tree_id:
            on_click(click)

    return widgets.with_values(clicked, key)


def show_chart(
    figure: go.Figure | dict[str, Any],
    name: str,
    *,
    on_click: Callable[[dict[str, Any]], object] | None = None,
    revision: object = "",
    file_name: str | None = None,
    main: bool = False,
) -> None:
    """Draw a figure that saves as SVG and PNG. `name`, such as "rank-histogram", is unique.

    `on_click` gets the clicked point's `x`, `y`, `customdata`, `curve` and `point` ([row, column]
    in a heatmap). Zoom is kept until the tree or `revision` changes. On a phone, the `main` chart
    comes first among its columns.
    """
    work = session.current()
    key = f"chart-{name}"
    data = {
        "figure": to_json(figure, validate=False),
        "name": name,
        "file": file_name or work.file_name(name),
        "tree": work.tree_id,
        "revision": f"{work.tree_id} {revision}",
        "clickable": on_click is not None,
        "main": main,
        "script": f"{served('plotly', _PLOTLY_FOLDER)}/plotly.min.js",
    }
    _chart(key=key, data=data, on_click_change=click_callback(key, on_click))


def download(label: str, make: Callable[[], str | bytes], what: str, **button: Any) -> None:
    """A button that saves `make()`, run only on a click, under a name that ends in `what`.

    `make` runs outside the page, so it must not use Streamlit or the session. A first estimate is
    never saved, so the button waits for the final figures.
    """
    button["disabled"] = button.get("disabled", False) or shows_first_estimate()
    name = button.pop("file_name", None) or session.current().file_name(what)

    def content() -> str | bytes:
        with working(label):
            return make()

    st.download_button(label, content, name, key=f"download-{what}", on_click="ignore", **button)


def show_table(
    table: pd.DataFrame,
    name: str,
    *,
    on_select: Callable[[int], object] | None = None,
    formats: Mapping[str, str] | None = None,
    file_name: str | None = None,
    names: NameColumns | None = None,
) -> None:
    """Show a sortable table with its CSV button. `on_select` gets the chosen row's position.

    `formats` maps columns to printf formats; other decimal columns show five significant digits.
    The columns of `names` show readable names, while the CSV keeps them as written. A column that
    repeats one phrase gives way to a line under the table, and stays in the CSV.
    """
    key, tree, names = widgets.key(f"table-{name}"), session.current().tree, names or {}
    shown = first_rows(table, MOST_ROWS_SHOWN, tree, names)
    decimals = {str(column): "%.5g" for column in shown.select_dtypes("float").columns}
    config: dict[str, Any] = {
        column: st.column_config.NumberColumn(format=pattern)
        for column, pattern in {**decimals, **(formats or {})}.items()
    }
    repeated = _repeated_phrases(table.drop(columns=list(names), errors="ignore"))
    if len(repeated) == len(shown.columns):
        repeated = {}
    config |= dict.fromkeys(repeated)

    def selected(state: Mapping[str, Any]) -> None:
        chosen = state["selection"]
        rows = chosen.get("rows") or [row for row, _ in chosen.get("cells", [])]
        if on_select and rows and rows[0] < len(shown):
            on_select(rows[0])

    choosing: dict[str, Any] = {}
    if on_select:
        choosing = {
            "on_select": widgets.with_values(selected, key),
            "selection_mode": "single-cell",
        }
    hide_index = table.index.name is None
    st.dataframe(
        shown, hide_index=hide_index, column_config=config, key=key, placeholder="", **choosing
    )
    if said := [f"{column}: {phrase.rstrip('.')}" for column, phrase in repeated.items() if phrase]:
        text.caption(f"In every row, {'; '.join(said)}.")
    if len(table) > len(shown):
        text.caption(f"The first {len(shown):,} of {len(table):,} rows. The CSV has them all.")
    csv_name = f"{file_name}.csv" if file_name else None
    download(
        "Download CSV",
        lambda: write_csv(for_saving(table, tree, names)),
        f"{name}.csv",
        file_name=csv_name,
    )


def _repeated_phrases(table: pd.DataFrame) -> dict[str, str]:
    """By column, the text that it has in all of two rows or more."""
    if len(table) < 2:
        return {}
    return {
        str(column): cells.iloc[0]
        for column, cells in table.items()
        if isinstance(cells.iloc[0], str) and cells.eq(cells.iloc[0]).fillna(False).all()
    }


def show_tabs(tabs: Tabs, key: str) -> None:
    """Only the open tab is computed."""
    for tab, show in zip(
        st.tabs(list(tabs), key=key, on_change="rerun"), tabs.values(), strict=True
    ):
        if tab.open:
            with tab, text.refusals_shown():
                show()


def show_code(body: str, *, with_tree: bool = True) -> None:
    """Show the Python that prints this page's numbers; `body` may use `phylo_dash` and `tree`."""
    lines = ["import phylo_dash", "", *([session.current().python] if with_tree else [])]
    # Only when it is opened, since a browser takes half a second to start colouring code.
    if (section := st.expander("Reproduce this in Python", key="python", on_change="rerun")).open:
        section.code("\n".join([*lines, textwrap.dedent(body).strip()]), language="python")
