"""Where two names differ, for those that look alike on the screen."""

import unicodedata

from rapidfuzz.distance import Postfix, Prefix

from phylo_dash.tree.display import plain_name


def look_the_same(one: str, other: str) -> bool:
    """Whether they may differ only in what a page hides, or in letters of another alphabet."""
    one, other = (" ".join(plain_name(name).split()) for name in (one, other))
    return one == other or one.isascii() != other.isascii()


def difference(one: str, other: str) -> str:
    """Both names in one, with the parts that differ in brackets; "" if they are equal.

    >>> difference("Canotia_holacantha", "Canotia_holocantha")
    'Canotia_hol[a/o]cantha'
    >>> difference("Aus_bus", "Aus bus"), difference("Aus_smithi", "Aus_smithii")
    ('Aus[_/space]bus', 'Aus_smithi[i]')
    """
    if one == other:
        return ""
    start = one[: Prefix.similarity(one, other)]
    one, other = one.removeprefix(start), other.removeprefix(start)
    end = one[len(one) - Postfix.similarity(one, other) :]
    parts = (_visible(name.removesuffix(end)) for name in (one, other))
    return f"{start}[{'/'.join(filter(None, parts))}]{end}"


def _visible(part: str) -> str:
    """Spells out what would be invisible, or would pass for a plain letter."""
    if part.isspace() and part.isascii():
        return "space" if len(part) == 1 else "spaces"
    return "".join(
        each
        if each.isascii() and each.isprintable()
        else f"‹{unicodedata.name(each, f'U+{ord(each):04X}').lower()}›"
        for each in part
    )
