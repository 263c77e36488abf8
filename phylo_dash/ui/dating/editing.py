"""What the forms that change the given ages share."""

from collections.abc import Callable
from dataclasses import replace

from phylo_dash.known_ages.entries import AgeEntry
from phylo_dash.ui.common import session, widgets
from phylo_dash.work.dating import DatingSettings
from phylo_dash.work.work import Work

OLDEST = 1e15
MOST_MESSAGES, MOST_LISTED = 8, 1000


def change(how: Callable[..., DatingSettings], *args: object) -> None:
    """Replace the current settings by what this method of theirs gives."""
    work = session.current()
    session.show(replace(work, dating=how(work.dating, *args)))


def store(entries: tuple[AgeEntry, ...]) -> None:
    change(DatingSettings.with_entries, entries)


def entries_key(work: Work, name: str) -> str:
    """A key that makes its widget start afresh when the entries change."""
    return widgets.key(f"{name}-{hash((work.dating.entries, work.dating.aside))}")
