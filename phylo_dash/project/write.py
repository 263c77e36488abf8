"""Writes a visitor's work as a project file."""

import json
import zlib
from base64 import b64encode
from collections.abc import Iterator, Sequence
from typing import Any

from phylo_dash import progress
from phylo_dash.errors import PhyloDashError
from phylo_dash.io import limits
from phylo_dash.io.projects import FORMAT
from phylo_dash.project.json_values import Uploads, encoded
from phylo_dash.tree import Tree
from phylo_dash.version import __version__
from phylo_dash.work.work import PARTS, Work

VERSION = 2
SUFFIX = ".phylodash"
#: Each step lists the edits before it, so memory grows with the square of their number.
MOST_EDITS = 5_000
_GZIP_WINDOW = 31


def write_project(work: Work) -> bytes:
    """The project file of `work`, as gzipped JSON. The same work gives the same bytes."""
    check_edit_count(sum(len(each.edits) for each in (work, *work.on_other_trees)))
    packed, size = _packed(work, zlib.Z_DEFAULT_STRATEGY)
    if size > max(limits.GZIP_ALLOWANCE, limits.MAX_GZIP_RATIO * len(packed)):
        # A large sample of like trees packs so well that reading would refuse it.
        packed, _ = _packed(work, zlib.Z_HUFFMAN_ONLY)
    return packed


def check_edit_count(count: int) -> None:
    if count > MOST_EDITS:
        raise PhyloDashError(
            f"This project has more than {MOST_EDITS:,} edits, which is the limit."
        )


def _packed(work: Work, strategy: int) -> tuple[bytes, int]:
    """The file, and its size unpacked."""
    packer = zlib.compressobj(5, wbits=_GZIP_WINDOW, strategy=strategy)
    chunks, size = [], 0
    for piece in _pieces(work):
        data = piece.encode(errors="replace")
        size += len(data)
        if size > limits.MAX_BYTES:
            raise PhyloDashError(
                f"This project would unpack to more than {limits.MAX_BYTES / 2**20:,.0f} MB, so "
                "it could not be opened again. Thin the sample of trees first."
            )
        chunks.append(packer.compress(data))
    return b"".join([*chunks, packer.flush()]), size


def _pieces(work: Work) -> Iterator[str]:
    """One JSON object, with a line for each member and each tree."""
    uploads = Uploads()
    members = {
        "format": FORMAT,
        "version": VERSION,
        "saved_by": __version__,
        "title": work.source.title,
        "credit": work.source.credit,
        "work": [_history(each, uploads) for each in (work, *work.on_other_trees)],
        "files": [b64encode(data).decode() for data in uploads.files],
    }
    yield "{"
    for name, value in members.items():
        yield f'"{name}": {_json(value)},\n'
    yield '"sources": ['
    for file, place in uploads.sources.items():
        yield f'{"," if place else ""}\n{{"title": {_json(file.title)}, '
        yield from _tree_list(file.trees)
        yield "}"
    yield "],\n"
    yield from _tree_list(work.source.trees)
    yield "}\n"


def _tree_list(trees: Sequence[Tree]) -> Iterator[str]:
    yield '"trees": ['
    for index in range(len(trees)):
        progress.report(index / len(trees))
        yield f"{',' if index else ''}\n{_json(_tree_or_fault(trees, index))}"
    yield "\n]"


def _tree_or_fault(trees: Sequence[Tree], index: int) -> Any:
    """One unreadable tree of a large sample must not keep the work from being saved."""
    try:
        # Parsing reports progress, and being told to stop there is no fault of the tree's.
        with progress.listening(lambda _: None):
            return encoded(trees[index], Uploads())
    except PhyloDashError as fault:
        return str(fault)


def _history(work: Work, uploads: Uploads) -> dict[str, Any]:
    """The work on one tree of the file: before each edit, so that Undo lasts, and as it stands."""
    steps = []
    for step in work.steps:
        stored = {name: encoded(getattr(step, name), uploads) for name in PARTS}
        if step.edits:
            stored |= {"edit": step.edits[-1].what, "tree": encoded(step.tree, uploads)}
        steps.append(stored)
    return {"index": work.index, "steps": steps}


def _json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
