"""MCMCTree's tree file, whose splits carry calibrations such as '>6<8' or 'B(80,90)'."""

import re

import numpy as np

from phylo_dash.errors import PhyloDashError
from phylo_dash.io.tables.ages.clades import spanning_names
from phylo_dash.io.tables.ages.reading import NUMBER, SOFT_BOUNDS, Reading, program_number
from phylo_dash.io.trees.read import read_tree
from phylo_dash.known_ages.entries import AgeEntry, VertexNames
from phylo_dash.tree import Tree
from phylo_dash.tree.edit import count_below
from phylo_dash.words import first_few

#: The numbers of tips and of trees, if given, and then the first tree.
_FILE = re.compile(r"\s*+(?:[0-9]++\s++(?:[0-9]++\s*+)?)?(\([^;]*+)(?:;[^\S\n]*+(?:\n|//|\Z)|\Z)")
_NEXUS_START = re.compile(r"(?is)\A\s*#NEXUS\b.*?\bu?tree\s[^=;]*=")
_TABLE_ROW = re.compile(r"\([^()]*\)[^\S\n]*[,\t ][^\S\n]*[^\s'\"]")
_CONTROL_FILE = re.compile(r"(?m)^[^\S\n]*(?:RootAge|usedata|mcmcfile)[^\S\n]*=")
_LIMIT = rf"[<>@=]\s*{NUMBER}\s*"
_BARE = rf"{_LIMIT}(?:(?:,\s*)?{_LIMIT})*|\b(?:[BLUG]|S[NT]|S2N)\s*[({{][^(){{}}]*[)}}]"
_CALIBRATION = re.compile(rf"""['"‘’“”]\s*({_BARE})\s*['"‘’“”]|({_BARE})""")
_COMMENTED = re.compile(rf"\[&({_BARE})\]")
_MARK = "calibration{}x"
#: A root younger than this suggests the usual unit, 100 million years.
_SMALL = 50


def read_mcmctree(text: str, names: VertexNames) -> Reading | None:
    """Each calibration goes to the split where its clade's tips meet in the user's tree."""
    if _CONTROL_FILE.search(text):
        raise PhyloDashError(
            "This is MCMCTree's control file. Load its tree file, which holds the calibrations; "
            "a RootAge is given here as the root's maximum."
        )
    if not (file := _first_tree(text)):
        return None
    calibrations: list[str] = []

    def marked(found: re.Match[str]) -> str:
        calibrations.append("".join((found[1] or found[2]).split()))
        return _MARK.format(len(calibrations))

    # The calibrations' brackets and commas are not Newick, so each gives way to a plain label.
    newick = _CALIBRATION.sub(marked, re.sub(r"[#$]\s*[0-9]+", "", file[1]))
    if not calibrations:
        return None
    own = read_tree(f"{newick};".encode())
    for label in (*own.labels, *own.aliases):
        is_bare_age = re.fullmatch(NUMBER, label) and f")'{label}'" in newick
        if is_bare_age or re.search(r"[(<>]|[0-9][-–,][0-9]", label):
            raise PhyloDashError(f"“{label[:60]}” is not one of MCMCTree's calibrations.")
    labels = (re.search(_MARK.format("([0-9]+)"), label) for label in own.labels)
    vertices = {int(label[1]): vertex for vertex, label in enumerate(labels) if label}
    spans, entries = spanning_names(own, names), []
    for number, calibration in enumerate(calibrations, 1):
        if number not in vertices:
            raise PhyloDashError(f"The calibration “{calibration}” does not stand on a split.")
        entries.append(_bounds(calibration).named(spans[vertices[number]]))

    cautions = [SOFT_BOUNDS] if any(entry.age is None for entry in entries) else []
    if max(max(e.age or 0, e.minimum or 0, e.maximum or 0) for e in entries) < _SMALL:
        cautions.append(
            "Ages are in the file's unit, which in MCMCTree is often 100 million years."
        )
    if other := _not_clades(own, list(vertices.values()), spans, names):
        cautions.append(
            f"This tree lacks the file's clade {first_few(other)}. Its age went to the split where "
            "its tips meet."
        )
    if _CALIBRATION.search(file.string, file.end()):
        cautions.append("The file has calibrations after its first tree, which were not read.")
    notes = ["Read as an MCMCTree tree file."]
    if absent := [name for name in own.tip_names if name not in names.tips]:
        notes.append(f"This tree lacks the file's {first_few(absent)}; other tips name the splits.")
    return Reading(tuple(reversed(entries)), tuple(notes), tuple(cautions))


def is_newick(text: str) -> bool:
    """Whether the text is a tree, and not a table whose rows start with brackets."""
    return bool(_first_tree(text) and re.search(r";|:[0-9]", text))


def _first_tree(text: str) -> re.Match[str] | None:
    plain = re.sub(r"(?m)\[[^][]*\]|^//.*", "", _COMMENTED.sub(r"'\1'", text))
    # In a table whose rows start with "(Homo,Pan)", the first bracket closes on its line.
    if _TABLE_ROW.match(plain.lstrip()):
        return None
    return _FILE.match(_NEXUS_START.sub("", plain, count=1))


def _not_clades(
    own: Tree, vertices: list[int], spans: list[tuple[str, ...]], names: VertexNames
) -> list[str]:
    """Those of the file's clades that the user's tree mixes with others of the file's tips."""
    tree, places = names.tree, [names.tips.find(name)[:1] for name in own.tip_names]
    shared = np.isin(np.arange(tree.num_tips), [place for found in places for place in found])
    here, there = count_below(tree, shared), count_below(own, np.array(list(map(bool, places))))
    meetings = ((v, names.find_or_none(AgeEntry("").named(spans[v]))) for v in vertices)
    return [" + ".join(spans[v]) for v, met in meetings if met and here[met.node] > there[v]]


def _bounds(text: str) -> AgeEntry:
    """The bounds of a calibration, less its tails. One that has no bounds is refused."""
    where = f"The calibration “{text[:60]}”"
    if text[0] in "<>@=":
        pairs = re.findall(f"([<>@=])({NUMBER})", text.replace("=", "@"))
        marks = {mark: program_number(number, where) for mark, number in pairs}
        if len(marks) == len(pairs) and ("@" not in marks or len(marks) == 1):
            return AgeEntry("", "", marks.get("@"), marks.get(">"), marks.get("<"))
    elif text[0] in "BLU":
        first, *rest = (program_number(part, where) for part in re.split("[,~]", text[2:-1]))
        if text[0] == "L":
            return AgeEntry("", minimum=first)
        if text[0] == "B" and rest:
            return AgeEntry("", minimum=first, maximum=rest[0])
        # U's second number is the chance of a greater age, unless someone meant "uniform".
        if text[0] == "U" and all(chance < 0.5 for chance in rest):
            return AgeEntry("", maximum=first)
    raise PhyloDashError(
        f"{where} is a prior's density or is incomplete, and only bounds can be used. Write its "
        "limits as B(minimum,maximum), L(minimum) or U(maximum)."
    )
