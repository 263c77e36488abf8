"""Takes one section of the work, such as the selection or Dating's settings, to another tree."""

from dataclasses import fields, replace
from typing import Any

from phylo_dash.known_ages.entries import VertexNames
from phylo_dash.tree import Tree
from phylo_dash.tree.carry import GONE, node_map
from phylo_dash.work.dating import DatingSettings
from phylo_dash.work.selection import Selection, first_pair

#: An age moves between these fields, so they get their old values together or not at all.
_AGES = {"entries", "aside", "earlier"}


def carried(section: Any, before: Tree, after: Tree) -> Any:
    """The section as it holds for `after`. Settings that name nodes have `for_another_tree`."""
    if before is after:
        return section
    if isinstance(section, Selection):
        return _carried_selection(section, before, after)
    if hasattr(section, "for_another_tree"):
        return section.for_another_tree(before, after)
    return section


def carried_back(section: Any, here: Tree, as_left: Any, there: Tree) -> Any:
    """The section on its return to the tree `there`, where it was `as_left`.

    Carrying it alone would lose what did not survive the way out, and `as_left` alone would lose
    what was entered since. So `as_left` is sent on the same round trip: a field that comes back
    alike from both has not been touched, and gets its old value.
    """
    untouched = carried(as_left, there, here)
    if section == untouched:
        return as_left
    mine, untouched = carried(section, here, there), carried(untouched, here, there)
    names = [field.name for field in fields(mine)]
    alike = {name for name in names if getattr(mine, name) == getattr(untouched, name)}
    if isinstance(mine, DatingSettings) and not alike >= _AGES:
        mine, alike = _with_ages_back(mine, as_left, there), alike - _AGES
    return replace(mine, **{name: getattr(as_left, name) for name in alike})


def _with_ages_back(mine: DatingSettings, as_left: DatingSettings, tree: Tree) -> DatingSettings:
    """Brings back each age that was in use on `tree`, and that the way round has set aside.

    An age returns by itself only to the very tips that it was set aside from, and its clade may
    have had more of them by then.
    """
    if not mine.aside:
        return mine
    find = VertexNames(tree).find_or_none
    taken = {find(entry) for entry in mine.entries if entry.use}
    missing = {(find(entry), entry.named(())): entry for entry in as_left.entries}
    entries, aside = list(mine.entries), []
    for item in mine.aside:
        place = find(item.entry)
        if place not in taken and (entry := missing.pop((place, item.entry.named(())), None)):
            entries.append(entry)
        else:
            aside.append(item)
    return replace(mine, entries=tuple(entries), aside=tuple(aside))


def _carried_selection(selection: Selection, before: Tree, after: Tree) -> Selection:
    places = node_map(before, after)[[selection.node, selection.other, selection.focus]]
    node, other, focus = places.tolist()
    first, second = first_pair(after)
    if node == GONE:
        node = second if other == first else first
    if other == GONE:
        other = first if node == second else second
    if focus == GONE or not after.contains(focus, node):
        focus = 0
    return Selection(node, other, focus)
