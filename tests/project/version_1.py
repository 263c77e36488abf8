"""The work that the stored project of version 1 holds, and the fields that a project may hold."""

from dataclasses import is_dataclass, replace
from pathlib import Path
from typing import Annotated, Literal, get_args, get_origin

from phylo_dash import drop_tips, load_example, root_on_outgroup, write_newick
from phylo_dash.arrays import Floats, Ints
from phylo_dash.known_ages.entries import entries_of
from phylo_dash.project.json_values import stored_fields
from phylo_dash.tree import Tree
from phylo_dash.work.fields import OneOf, simple_fields
from phylo_dash.work.other_trees import OtherTrees
from phylo_dash.work.source import text_source
from phylo_dash.work.traits import Paint
from phylo_dash.work.work import PARTS, SECTIONS, Work, example_work

DATA = Path(__file__).parents[1] / "data"
PROJECT = DATA / "project-1.phylodash"
#: By two tips that span the split. The last is set aside by the edit.
AGES = {
    ("Acantharchus_pomotis", "Lepomis_gibbosus"): 34.0,
    ("Lepomis_gibbosus", "Micropterus_coosae"): (20.0, 28.5),
    ("Pomoxis_annularis", "Pomoxis_nigromaculatus"): 9.0,
}
DROPPED = "Pomoxis_annularis"


def sunfish_work():
    """Two trees, each with an edit; ages, a table and paint; and settings off their defaults."""
    tree = load_example("sunfish")
    work = Work.on(text_source(write_newick(tree).encode() * 2, "Sunfishes, twice"), 1)
    work = work.edited("Rooted on a bass", root_on_outgroup, ["Micropterus_coosae"])
    work = work.with_tree_number(0)
    tree = work.tree
    entries = entries_of(tree, {tree.mrca(*tips): age for tips, age in AGES.items()})
    paint = Paint("bass", "other", ((tree.mrca("Micropterus_coosae", "Micropterus_dolomieu"), 0),))
    work = (
        replace(work, dating=work.dating.with_entries(entries))
        .changed("traits", upload=example_work("sunfish").traits.upload, paint=paint)
        .changed("selection", node=5, other=2)
        .changed("ranks", overlay=(3, 4), seed=11)
        .changed("models", seed=12)
    )
    before = replace(work, **{name: off_default(getattr(work, name)) for name in SECTIONS})
    edited = work.edited("Dropped a crappie", drop_tips, [DROPPED])
    return replace(edited, before_edit=replace(before, on_other_trees=()))


def off_default(settings):
    values = {}
    for name, allowed in simple_fields(settings).items():
        choices = allowed.values if isinstance(allowed, OneOf) else (allowed.least, allowed.most)
        values[name] = next(each for each in choices if each != getattr(settings, name))
    return replace(settings, **values)


def field_lines():
    """A line for each field that a project holds, and for each type or choice that it allows."""
    work = example_work("thesis")
    stack = [("tree", Tree), *((name, type(getattr(work, name))) for name in PARTS)]
    while stack:
        path, hint = stack.pop()
        origin, parts = get_origin(hint), get_args(hint)
        if hint in (Ints, Floats):
            yield f"{path}: {'whole numbers' if hint == Ints else 'numbers'}"
        elif is_dataclass(hint) and hint is not OtherTrees:
            stack += [(f"{path}.{name}", each) for name, each in stored_fields(hint).items()]
        elif origin is Literal:
            yield from (f"{path}: {value!r}" for value in parts)
        elif origin is Annotated:
            stack.append((path, parts[0]))
        elif origin is tuple and parts[-1] is not ...:
            stack += [(f"{path}[{at}]", part) for at, part in enumerate(parts)]
        elif origin is tuple:
            stack.append((f"{path}[]", parts[0]))
        elif parts:
            stack += [(path, part) for part in parts]
        else:
            yield f"{path}: {hint.__name__}"
