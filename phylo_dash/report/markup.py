"""The pieces of HTML that a report is made of. All text is escaped here."""

import html
import itertools
import math
import re
from collections.abc import Iterable, Mapping, Sequence

import pandas as pd
import plotly.graph_objects as go

from phylo_dash.prose.answer import Answer
from phylo_dash.prose.numbers import amount

_ROWS_ON_A_PAGE = 64
_FOLD = "<details>"


def element(tag: str, text: str, kind: str = "") -> str:
    return f"<{tag}{f' class={kind}' * bool(kind)}>{html.escape(text)}</{tag}>"


def answer(said: Answer | str) -> str:
    if isinstance(said, str):
        return html.escape(said)
    return f"{element('strong', said.headline)} {element('small', said.grounds)}"


def folded(title: str, content: str) -> str:
    """HTML that opens at a click on its title, and is printed only if it is open."""
    return f"{_FOLD}{element('summary', title)}{content}</details>"


def columns(parts: Sequence[str]) -> str:
    """The parts in two columns, and under them those that are `folded`."""
    shown = "\n".join(part for part in parts if not part.startswith(_FOLD))
    folds = "\n".join(part for part in parts if part.startswith(_FOLD))
    return f"<div class=columns>{shown}</div>\n{folds}"


def bullets(lines: Iterable[str], kind: str = "bullets") -> str:
    return f"<ul class={kind}>{''.join(element('li', line) for line in lines)}</ul>"


def facts(values: Mapping[str, str]) -> str:
    pairs = (f"<div>{element('dt', k)}{element('dd', v)}</div>" for k, v in values.items())
    return f"<dl class=facts>{''.join(pairs)}</dl>"


def table(rows: pd.DataFrame, caption: str = "") -> str:
    kinds = ["number" if pd.api.types.is_numeric_dtype(dtype) else "" for dtype in rows.dtypes]

    def line(tag: str, cells: Iterable[object]) -> str:
        shown = (element(tag, _cell(cell), kind) for cell, kind in zip(cells, kinds, strict=True))
        return f"<tr>{''.join(shown)}</tr>"

    body = "\n".join(line("td", row) for row in rows.itertuples(index=False))
    title = element("caption", caption) if caption else ""
    return f"<table>{title}<thead>{line('th', rows.columns)}</thead><tbody>{body}</tbody></table>"


def _cell(value: object) -> str:
    match value:
        case bool():
            return "yes" if value else "no"
        case int():
            return f"{value:,}"
        case float() if math.isnan(value):
            return ""
        case float():
            return amount(value, digits=5)
    return "" if value is None else str(value)


def chart(figure: go.Figure, caption: str) -> str:
    """A figure for report.js to draw. With no "<" in its data, nothing can end the script."""
    data = figure.to_json(validate=False).replace("<", "\\u003c")
    script = f'<script type="application/json">{data}</script>'
    return f"<figure><div class=chart>{script}</div>{element('figcaption', caption)}</figure>"


def tall_image(svg: str, row_pixels: int) -> str:
    """An image of rows. In print it is cut into pages between two rows, counting from the foot."""
    opening, _, content = svg.strip().removesuffix("</svg>").partition(">")
    width, height = map(int, re.findall(r' (?:width|height)="(\d+)"', opening))
    # A wide image shrinks to the page, so more of its rows fit.
    step = row_pixels * int(_ROWS_ON_A_PAGE * max(width, 850) / 850)
    first = (height - row_pixels // 2) % row_pixels + step
    cuts = [0, *range(first, height - row_pixels, step), height]
    style = opening[opening.index("font-family") :]
    pages = "".join(
        f'<svg viewBox="0 {top} {width} {foot - top}" {style}><use href="#rows"/></svg>'
        for top, foot in itertools.pairwise(cuts)
    )
    whole = f'{opening}><g id="rows">{content}</g></svg>'
    return f"<div class=on-screen>{whole}</div><div class=in-print>{pages}</div>"
