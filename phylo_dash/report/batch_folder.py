"""The batch command's output folder, written so that no earlier result and no user's file is lost.

Each input gets a subfolder. A hidden record in it says which input that was, and which files the
command wrote, with their checksums. Only those files, unchanged, are ever replaced or removed.
Windows locks a file that is open in Excel; the new results then go beside it, under another name.
"""

import hashlib
import itertools
import json
import os
import re
import shutil
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from phylo_dash.errors import PhyloDashError

SUMMARY, REPORT, RECORD = "summary.csv", "report.html", ".phylo-dash.json"
#: Endings that name a format. Any other ending tells files apart, as in RAxML_bestTree.COI.
_FORMAT = re.compile(
    r"(\.(nwk|newick|new|nw|nhx?|tre|trees?|treefile|contree|t|dnd|phy?|nex|nexus|nxs"
    r"|xml|nexml|phyloxml|json|iqtree|txt|phylodash))?(\.gz)?$",
    re.IGNORECASE,
)
#: Windows keeps these names for devices.
_RESERVED = re.compile(r"con|prn|aux|nul|(com|lpt)[0-9¹²³]", re.IGNORECASE)
#: The tables of a folder that has no record, and whose report is ours.
_UNRECORDED_TABLES = (
    *("mean-ranks", "ranks", "pairs", "pair-errors", "probabilities", "tests", "clades"),
    *("edge-lengths", "dated-ages", "psi", "edge-states"),
)


class _Locked(Exception):
    """An earlier result cannot be read or moved. The argument is its path."""


class Output:
    def __init__(self, root: Path, inputs: Iterable[Path]) -> None:
        """Refuses at once a folder that cannot be written, or whose summary is not ours."""
        self.root, self.summary = root, root / SUMMARY
        #: Each file that was locked, and where its new results went.
        self.locked: dict[Path, Path] = {}
        self._inputs = {_identity(path) for path in inputs} - {None}
        self._taken: set[str] = set()
        #: The summaries that this run may replace.
        self._summaries: set[Path] = set()
        with _writing(root):
            root.mkdir(parents=True, exist_ok=True)
            if not os.access(root, os.W_OK):
                raise PermissionError(0, "Permission denied")
            with suppress(PermissionError):  # One that cannot be read is left alone.
                self._check_summary()
                self._summaries.add(self.summary)

    def _check_summary(self) -> None:
        if _identity(self.summary) in self._inputs:
            why = "it is one of the inputs"
        elif self.summary.exists() and not _starts_with(self.summary, b"File,Tree,"):
            why = "it is not a summary that this command wrote"
        else:
            return
        raise PhyloDashError(f"Will not replace {self.summary}: {why}. Choose another -o folder.")

    def write_summary(self, content: bytes) -> None:
        """While summary.csv is locked, summary-2.csv stands in. `self.summary` says which it is."""
        usual = self.root / SUMMARY
        for path in _numbered(usual):
            is_new = not os.path.lexists(path)
            if is_new or path in self._summaries:
                with _writing(path):
                    try:
                        _write_whole(path, content)
                        break
                    except PermissionError:
                        if is_new:
                            raise
        self._summaries.add(path)
        self.summary = path
        self.locked.pop(usual, None)
        if path != usual:
            self.locked[usual] = path
        for stand_in in self._summaries - {usual, path}:
            with suppress(OSError):
                stand_in.unlink()

    def results(self, source: Path, data: bytes) -> "Results":
        """Somewhere to collect the files of one input, until `finish`."""
        with _writing(self.root):
            origin = {"input": _relative(source, self.root), "checksum": _checksum(data)}
            locked: list[Path] = []
            folders = self._free_folders(source, origin, locked)
            return Results(folders, origin, locked)

    def finish(self, results: "Results") -> None:
        """Put the files in the place of the input's earlier ones, or beside any that are locked."""
        with _writing(results.folder):
            results.finish()
        self._taken.add(results.folder.name.casefold())
        self.locked |= dict.fromkeys(results.locked, results.folder)

    def _free_folders(
        self, source: Path, origin: dict[str, str], locked: list[Path]
    ) -> Iterator[Path]:
        for name in _folder_names(source):
            try:
                if self._is_free(name, origin):
                    yield self.root / name
            except _Locked as error:
                locked += error.args

    def _is_free(self, name: str, origin: dict[str, str]) -> bool:
        """Whether rewriting the folder would replace nothing but this input's own results."""
        folder = self.root / name
        if name.casefold() in self._taken:
            return False
        if not folder.is_dir():
            return not os.path.lexists(folder)
        earlier, files = _record(folder)
        if earlier and not earlier.items() & origin.items():
            return False
        if any(_identity(folder / file) in self._inputs for file in files):
            return False
        return all(_checksum(_read(folder / file)) == files[file] for file in files)


class Results:
    """One input's files. They wait in a hidden folder, so that a cut-off run mixes nothing."""

    def __init__(self, folders: Iterator[Path], origin: dict[str, str], locked: list[Path]) -> None:
        """They go to the first of `folders` that can be rewritten; `locked` gathers the causes."""
        self._folders, self._origin, self.locked = folders, origin, locked
        self._files: dict[str, str] = {}
        self._try_next_folder()
        self._waiting = self.folder.with_name(f".{self.folder.name}.phylo-dash-partial")
        shutil.rmtree(self._waiting, ignore_errors=True)

    def _try_next_folder(self) -> None:
        self.folder = next(self._folders)
        self._earlier = _record(self.folder)[1]

    def add(self, name: Path, content: bytes) -> Path:
        """Add a file, and give its path in the folder. It avoids a user's file's name."""
        path = next(path for path in _numbered(name) if self._is_free(path.as_posix()))
        with _writing(self.folder / path):
            (self._waiting / path).parent.mkdir(parents=True, exist_ok=True)
            (self._waiting / path).write_bytes(content)
        self._files[path.as_posix()] = _checksum(content)
        return path

    def _is_free(self, file: str) -> bool:
        return file in self._earlier or not os.path.lexists(self.folder / file)

    def finish(self) -> None:
        if not self._files:
            self.locked.clear()
        while self._files and not self._move_in():
            self._try_next_folder()
        shutil.rmtree(self._waiting, ignore_errors=True)

    def _move_in(self) -> bool:
        """Replace all of the folder's earlier results, or none. Gives whether it did."""
        if not all(map(self._is_free, self._files)):
            return False
        record = json.dumps({"origin": self._origin, "files": self._files}, indent=1)
        (self._waiting / RECORD).write_bytes(record.encode())
        earlier = filter(Path.exists, (self.folder / file for file in (*self._earlier, RECORD)))
        aside = {path: path.with_name(f".{path.name}.earlier") for path in earlier}
        new = {self._waiting / file: self.folder / file for file in (RECORD, *self._files)}
        with ExitStack() as undo:
            for source, target in (aside | new).items():
                target.parent.mkdir(exist_ok=True)
                try:
                    source.replace(target)
                except PermissionError:
                    if source not in aside:
                        raise
                    self.locked.append(source)
                    return False
                undo.callback(target.replace, source)
            undo.pop_all()
        for path in aside.values():
            with suppress(OSError):  # A subfolder stays if it holds anything.
                path.unlink()
                path.parent.rmdir()
        return True


def _record(folder: Path) -> tuple[dict[str, str], dict[str, str]]:
    """Which input a folder's results came from, and the checksums of those that are still there."""
    try:
        record = json.loads((folder / RECORD).read_bytes())
        origin, files = dict(record["origin"]), dict(record["files"])
    except (OSError, ValueError, KeyError, TypeError):
        origin, files = {}, _unrecorded_files(folder)
    inside = folder.resolve()
    return origin, {
        file: checksum
        for file, checksum in files.items()
        if (folder / file).is_file() and inside in (folder / file).resolve().parents
    }


def _unrecorded_files(folder: Path) -> dict[str, str]:
    """Results with no record, as the first release wrote them, are known by their report."""
    files = []
    for report in (folder / REPORT, *folder.glob(f"tree-*/{REPORT}")):
        if report.is_file() and " · phylo-dash report</title>".encode() in _read(report):
            files += [report, *(report.with_name(f"{name}.csv") for name in _UNRECORDED_TABLES)]
    found = filter(Path.is_file, files)
    return {path.relative_to(folder).as_posix(): _checksum(_read(path)) for path in found}


def _folder_names(source: Path) -> Iterator[str]:
    """
    >>> [next(_folder_names(Path(name))) for name in ("my tree.nwk.gz", "RAxML_bestTree.COI")]
    ['my-tree', 'RAxML_bestTree-COI']
    """
    name = re.sub(r"\W+", "-", _FORMAT.sub("", source.name, count=1)).strip("-") or "tree"
    if _RESERVED.fullmatch(name):
        name += "-tree"
    if len(name) > 60:
        name = f"{name[:35]}-{name[-24:]}"
    return (path.name for path in _numbered(Path(name)))


def _numbered(path: Path) -> Iterator[Path]:
    yield path
    yield from (path.with_stem(f"{path.stem}-{number}") for number in itertools.count(2))


def _read(earlier: Path) -> bytes:
    try:
        return earlier.read_bytes()
    except PermissionError:
        raise _Locked(earlier) from None


def _write_whole(path: Path, content: bytes) -> None:
    """At every moment `path` holds all of its old content, or all of the new."""
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        why = "a file is in the way" if isinstance(error, FileExistsError) else error.strerror
        raise PhyloDashError(f"Cannot write {path}: {why}.") from None


def _identity(path: Path) -> tuple[int, int] | None:
    """The same for all names of one file."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_dev, status.st_ino


def _relative(source: Path, root: Path) -> str:
    try:
        return os.path.relpath(source.resolve(), root.resolve())
    except ValueError:  # They are on different drives.
        return str(source.resolve())


def _starts_with(path: Path, start: bytes) -> bool:
    """An empty file counts too, as there is nothing in it to lose."""
    with path.open("rb") as file:
        return start.startswith(
            file.read(len(start) + 3).removeprefix(b"\xef\xbb\xbf")[: len(start)]
        )


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
