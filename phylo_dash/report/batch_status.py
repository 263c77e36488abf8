"""What the batch command says on the terminal while it works."""

import shutil
import sys
import time

from phylo_dash.printing import encodable

#: Seconds between two updates on a terminal, and in a log.
_ON_TERMINAL, _IN_LOG = 0.1, 10.0


class Status:
    """A line of progress that rewrites itself on a terminal, between lines that stay."""

    def __init__(self) -> None:
        self._live = sys.stderr.isatty()
        self._shown_at = time.monotonic()
        self._width = 0

    def progress(self, label: str, fraction: float) -> None:
        if time.monotonic() - self._shown_at < (_ON_TERMINAL if self._live else _IN_LOG):
            return
        line = f"{fraction:4.0%} {label}"
        if self._live:
            self._write(line[: shutil.get_terminal_size().columns - 1], "\r")
        else:
            self.say(line)

    def say(self, line: str) -> None:
        self._write(line, "\n")

    def _write(self, line: str, end: str) -> None:
        # A name from a file must not steer the terminal.
        plain = "".join(letter if letter.isprintable() else " " for letter in line)
        plain = encodable(plain, sys.stderr)
        print(plain.ljust(self._width), end=end, file=sys.stderr, flush=True)
        self._width, self._shown_at = len(plain) * (end == "\r"), time.monotonic()
