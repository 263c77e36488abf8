"""From a path, an open file or bytes to text."""

import codecs
import gzip
import io
import os
import re
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

import charset_normalizer

from phylo_dash import progress
from phylo_dash.errors import PhyloDashError
from phylo_dash.io import limits
from phylo_dash.io.projects import refuse_project
from phylo_dash.words import first_few

Source = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[Any]

WINDOWS = "Windows-1252"
_GZIP, _ZIP, _EMPTY_ZIP = b"\x1f\x8b", b"PK\x03\x04", b"PK\x05\x06"
#: An Office, OpenDocument or Numbers file is a zip archive too, and is known by one of these parts.
_DOCUMENT_PARTS = {"[Content_Types].xml", "content.xml", "Index/Document.iwa"}
#: What macOS and Windows add to an archive: folders, hidden files and their own records.
_ADDED = re.compile(r"(?i)(?:\A|/)(?:__MACOSX/.*|\.[^/]*|Thumbs\.db|desktop\.ini|)\Z")
_CHUNK = 2**23
# The UTF-32 marks come first because one of them starts with a UTF-16 mark.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,80}encoding=["']([\w-]+)""")


def load_bytes(source: Source) -> bytes:
    """The content of a path (a `str` is a path), an open file or bytes, unpacked if need be.

    A zip archive must hold one file, and a workbook is left as it is. An open file, text or binary,
    is read from where it stands and is left open.
    """
    if isinstance(source, bytes | bytearray | memoryview):
        data = bytes(source)
    elif isinstance(source, str | os.PathLike):
        data = _read_file(Path(source))
    elif callable(getattr(source, "read", None)):
        data = _read_open_file(source)
    else:
        kind = type(source).__name__
        raise PhyloDashError(f"Give an open file, a path or bytes to read, not {kind}.")
    _check_size(len(data))
    allowed = max(limits.GZIP_ALLOWANCE, limits.MAX_GZIP_RATIO * len(data))
    if data.startswith((_ZIP, _EMPTY_ZIP)):
        data = _unzip(data, allowed)
    # A project file is gzipped already, and may have been gzipped again.
    for _ in range(2):
        if data.startswith(_GZIP):
            data = _gunzip(data, allowed)
    return data


def decode(data: bytes) -> str:
    """The text of `data`, with no byte-order mark. Line endings are left as they are."""
    return decode_with_guess(data)[0]


def decode_with_guess(data: bytes) -> tuple[str, str | None]:
    """The text, and the name of its encoding where that had to be guessed."""
    refuse_project(data)
    wide = _wide_encoding(data)
    if wide:
        try:
            return data.decode(wide).lstrip("\ufeff"), None
        except UnicodeDecodeError as error:
            raise PhyloDashError(
                f"This file looks like {wide.upper()} text but is damaged at byte {error.start:,}."
            ) from None
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode(), None
    except UnicodeDecodeError as error:
        # A UTF-8 file that is still being written may stop inside a character.
        if error.reason == "unexpected end of data" and not data[: error.start].isascii():
            return data[: error.start].decode(), None
    if b"\0" in data:
        raise PhyloDashError("This is a binary file, not text.")
    if text := _mostly_utf8(data):
        return text, f"a mixture of UTF-8 and {WINDOWS}"
    declared = _DECLARED.match(data)
    if declared and (text := _decoded(data, declared[1].decode())):
        return text, None
    if text := _decoded(data, WINDOWS):
        return text, WINDOWS
    guess = charset_normalizer.from_bytes(data[: 2**16]).best()
    if guess and (text := _decoded(data, guess.encoding)):
        return text, guess.encoding
    raise PhyloDashError("This is a binary file, or text in an unknown encoding. Save it as UTF-8.")


def _mostly_utf8(data: bytes) -> str | None:
    """UTF-8 with a few bytes pasted in from elsewhere, which should not garble all the rest."""
    valid = data.decode(errors="ignore")
    strays = len(data) - len(valid.encode())
    if len(valid) - len(valid.encode("ascii", "ignore")) < strays:
        return None
    windows = {0xDC00 + byte: bytes([byte]).decode(WINDOWS, "replace") for byte in range(128, 256)}
    return data.decode(errors="surrogateescape").translate(windows)


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except (UnicodeError, LookupError):
        return None


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:400:2], data[1:400:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > 0.7 * len(high) and low.count(0) < 0.05 * len(low):
            return encoding
    return None


def _read_file(path: Path) -> bytes:
    try:
        with path.expanduser().open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            _check_size(size)
            # A pipe reports no size.
            return file.read(size or limits.MAX_BYTES + 1)
    except PhyloDashError:
        raise
    except (OSError, ValueError, RuntimeError) as error:
        if "\n" in str(path):
            raise PhyloDashError(
                "A str is taken as a path. To read text, pass it as bytes: text.encode()."
            ) from None
        cause = getattr(error, "strerror", None) or str(error)
        raise PhyloDashError(f"Cannot read “{path}”: {cause.lower().rstrip('.')}.") from None


def _read_open_file(file: IO[Any]) -> bytes:
    content = bytearray()
    try:
        was_read = hasattr(file, "seekable") and file.seekable() and _has_moved(file)
        while chunk := file.read(_CHUNK):
            content += chunk.encode(errors="replace") if isinstance(chunk, str) else chunk
            _check_size(len(content))
    except PhyloDashError:
        raise
    except UnicodeError:
        raise PhyloDashError(
            "This file is not text in the encoding that it was opened with. "
            'Open it with "rb", or give its path.'
        ) from None
    except (OSError, ValueError, TypeError, EOFError, zlib.error) as error:
        raise PhyloDashError(f"Cannot read this open file: {str(error).rstrip('.')}.") from None
    if was_read and not content:
        raise PhyloDashError("This file has been read to its end. Open it again, or seek(0).")
    return bytes(content)


def _has_moved(file: IO[Any]) -> bool:
    try:
        return file.tell() > 0
    except OSError:
        # A text file will not tell its position once a loop has taken lines from it.
        return True


def _check_size(size: int) -> None:
    if size > limits.MAX_BYTES:
        raise PhyloDashError(
            f"This file is larger than {limits.MAX_BYTES / 2**20:,.0f} MB, which is the limit."
        )


def _gunzip(data: bytes, allowed: int) -> bytes:
    packed = io.BytesIO(data)
    try:
        with gzip.GzipFile(fileobj=packed) as file:
            return _unpacked(file, allowed, lambda: packed.tell() / len(data))
    except (OSError, EOFError, zlib.error):
        raise PhyloDashError("This gzip file is damaged or cut short.") from None


def _unzip(data: bytes, allowed: int) -> bytes:
    """The one file of an archive. A document is left for its own reader."""
    packed = io.BytesIO(data)
    try:
        with zipfile.ZipFile(packed) as archive:
            if _DOCUMENT_PARTS.intersection(archive.namelist()):
                return data
            with archive.open(_only_file(archive)) as file:
                return _unpacked(file, allowed, lambda: packed.tell() / len(data))
    except PhyloDashError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, NotImplementedError):
        raise PhyloDashError(
            "This is not an Excel workbook or a zip archive that can be read: it is damaged or "
            "cut short."
        ) from None


def _only_file(archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    files = [
        file for file in archive.infolist() if not _ADDED.search(file.filename.replace("\\", "/"))
    ]
    if not files:
        raise PhyloDashError("This zip archive holds no file.")
    if len(files) > 1:
        names = first_few([f"“{file.filename[-60:]}”" for file in files])
        raise PhyloDashError(f"This zip archive holds {names}. Unpack it, and choose one file.")
    is_encrypted = files[0].flag_bits & 1
    # With other methods, zipfile unpacks without bound before it can be stopped.
    if is_encrypted or files[0].compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise PhyloDashError(
            "This zip archive has a password or an unusual compression. Unpack it first."
        )
    return files[0]


def _unpacked(file: IO[bytes] | gzip.GzipFile, allowed: int, done: Callable[[], float]) -> bytes:
    content = io.BytesIO()
    while chunk := file.read(_CHUNK):
        content.write(chunk)
        _check_size(content.tell())
        if content.tell() > allowed:
            raise PhyloDashError(
                f"This compressed file expands to more than {limits.MAX_GZIP_RATIO} times its "
                "size, which is the limit. If it really holds your data, unpack it first."
            )
        progress.report(done())
    return content.getvalue()
