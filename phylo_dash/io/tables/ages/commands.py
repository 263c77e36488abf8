"""Calibrations in the command files of treePL and r8s, which name an MRCA and then bound it."""

import re
from dataclasses import replace

from phylo_dash.errors import PhyloDashError
from phylo_dash.io.tables.ages.clades import spanning_names
from phylo_dash.io.tables.ages.reading import Reading, program_number
from phylo_dash.io.trees.read import read_tree
from phylo_dash.known_ages.entries import AgeEntry, VertexNames
from phylo_dash.tree.names import name_key
from phylo_dash.words import first_few

_TREEPL_LINE = re.compile(r"^[^\S\n]*(mrca|min|max|fixage)[^\S\n]*=(.*)", re.IGNORECASE)
_R8S_SIGN = re.compile(
    r"\bbegin\s+(?:r8s|rates)\s*;|\b(?:fixage|constrain|calibrate)\s+taxon\s*=", re.IGNORECASE
)
_R8S_COMMANDS = "mrca|fixage|unfixage|constrain|calibrate|reroot|prune"
_R8S_AGE = re.compile(r"(?i)\s*(\w+)\s(?=.*\btaxon\s*=).*age\s*=", re.DOTALL)
_FIELDS = {"age": "age", "fixage": "age", "minage": "minimum", "maxage": "maximum"}
_FIELDS |= {"min": "minimum", "max": "maximum"}
_WORD = re.compile(r"""'(?:[^']|'')*'|"[^"]*"|[^\s,()=]+""")


def read_treepl(text: str) -> Reading | None:
    """treePL's configuration: `mrca = NAME tip tip`, then `min = NAME 6` or `max = NAME 8`."""
    tips: dict[str, list[str]] = {}
    bounds = []
    for number, line in enumerate(text.split("\n"), 1):
        if found := _TREEPL_LINE.match(line):
            name, *rest = _words(re.split(r"(?:^|\s)[#[]", found[2])[0]) or [""]
            if found[1].lower() == "mrca":
                _define(tips, name, rest, f"Line {number}")
            else:
                bounds.append((f"Line {number}", found[1].lower(), name, rest))
    if not tips and not bounds:
        return None
    entries: dict[str, AgeEntry] = {}
    for where, side, name, rest in bounds:
        if name not in tips:
            raise PhyloDashError(f"{where}: no “mrca =” line defines “{name}”.")
        value, field = program_number(" ".join(rest), where), _FIELDS[side]
        entry = entries.get(name) or AgeEntry("").named(tips[name])
        if getattr(entry, field) not in (None, value):
            raise PhyloDashError(f"{where} gives “{name}” a second {field}.")
        entries[name] = _with(entry, field, value)
    notes = ["Read as a treePL configuration."]
    if unbounded := [name for name in tips if name not in entries]:
        notes.append(f"The file gives no age for {first_few(unbounded)}.")
    return Reading(tuple(entries.values()), tuple(notes))


def read_r8s(text: str, names: VertexNames) -> Reading | None:
    """r8s's `mrca`, `fixage` and `constrain`. As in r8s, a later command overrides an earlier."""
    if not _R8S_SIGN.search(text):
        return None
    tips: dict[str, list[str]] = {}
    entries: dict[str, AgeEntry] = {}
    cautions = []
    for command, arguments in _r8s_commands(text):
        where = f"In “{command} {' '.join(arguments.split())[:60]}”"
        if command == "mrca":
            name, *rest = _words(arguments) or [""]
            _define(tips, name_key(name), rest, where)
        elif command in ("reroot", "prune"):
            cautions.append(
                f"The r8s command “{command}” was not applied. Check that this tree has the root "
                "and the tips that the ages were meant for."
            )
        else:
            _apply(entries, command, arguments, where)

    own_clades = {}
    if any(key not in tips and entry.name not in names for key, entry in entries.items()):
        own_clades = _labelled_clades(text, names)
    found = [
        entry.named(tips.get(key) or own_clades.get(key) or entry.names)
        for key, entry in entries.items()
        if (entry.age, entry.minimum, entry.maximum) != (None, None, None)
        # Tips are at 0 anyway.
        and not (entry.age == 0 and key not in tips and entry.name in names.tips)
    ]
    return Reading(tuple(found), ("Read as r8s commands.",), tuple(dict.fromkeys(cautions)))


def _r8s_commands(text: str) -> list[tuple[str, str]]:
    """The commands that bear on ages, each with its arguments."""
    kept, depth = [], 0
    for piece in re.split(r"([][])", text):  # comments nest
        depth += piece == "["
        kept.append(" " if depth else piece)
        depth -= piece == "]" and depth > 0
    if depth:
        raise PhyloDashError("A comment opens with “[” and is never closed.")
    plain = re.sub(r"(?m)^[^\S\n]*#.*", "", "".join(kept))
    # A command also starts on a new line, where someone forgot the semicolon.
    start = rf"(?i)(?:^|[;\n])[^\S\n]*({_R8S_COMMANDS})\s"
    parts = re.split(start, plain)
    for other in ";".join([parts[0], *(a.partition(";")[2] for a in parts[2::2])]).split(";"):
        if found := _R8S_AGE.match(other):
            raise PhyloDashError(
                f"The command “{found[1][:40]}” gives an age, but is not fixage or constrain."
            )
    return [(c.lower(), a.split(";")[0]) for c, a in zip(parts[1::2], parts[2::2], strict=True)]


def _apply(entries: dict[str, AgeEntry], command: str, arguments: str, where: str) -> None:
    words = _words(arguments)
    if len(words) % 2 or len(words) != 2 * arguments.count("="):
        raise PhyloDashError(f"{where}: expected settings such as “taxon=NAME”, then “;”.")
    keys = (word.lower().replace("_", "") for word in words[::2])
    settings = dict(zip(keys, words[1::2], strict=True))
    taxon, lifted = settings.pop("taxon", ""), ["age"] if command == "unfixage" else []
    if settings.pop("remove", None):
        taxon, lifted = taxon or "all", ["minimum", "maximum"]
    if not taxon:
        raise PhyloDashError(f"{where}: “taxon=” is missing.")
    key = name_key(taxon)
    for each in list(entries) if key == "all" else [key] if key in entries else []:
        for field in lifted:
            entries[each] = _with(entries[each], field, None)
    for setting, value in settings.items():
        if setting not in _FIELDS:
            raise PhyloDashError(f"{where}: “{setting}” is not age, min_age or max_age.")
        number = None if value.lower() == "none" else program_number(value, where)
        entries[key] = _with(entries.get(key) or AgeEntry(taxon), _FIELDS[setting], number)


def _labelled_clades(text: str, names: VertexNames) -> dict[str, tuple[str, ...]]:
    """Tips for each label of the tree in the file, if it has one."""
    try:
        own = read_tree(text.encode())
    except PhyloDashError:
        return {}
    spans = spanning_names(own, names)
    return {name_key(label): spans[v] for v, label in enumerate(own.labels) if label not in names}


def _define(tips: dict[str, list[str]], name: str, spanning: list[str], where: str) -> None:
    if not spanning:
        raise PhyloDashError(f"{where}: an mrca needs a name, then its tips.")
    if tips.setdefault(name, spanning) != spanning:
        raise PhyloDashError(f"{where}: “{name}” is defined twice, with different tips.")


def _with(entry: AgeEntry, field: str, value: float | None) -> AgeEntry:
    if field == "age":
        return replace(entry, age=value)
    return replace(entry, minimum=value) if field == "minimum" else replace(entry, maximum=value)


def _words(text: str) -> list[str]:
    return [
        word[1:-1].replace("''", "'") if len(word) > 1 and word[0] == word[-1] in "'\"" else word
        for word in _WORD.findall(text)
    ]
