"""Finds the trees of a NEXUS file."""

import re
from dataclasses import replace
from functools import partial

from phylo_dash.errors import PhyloDashError
from phylo_dash.io.trees.newick import add_newick, parse_newick
from phylo_dash.io.trees.nexus_taxa import (
    TaxonNames,
    bare_word,
    matrix_taxa,
    read_translation,
    words_in,
)
from phylo_dash.io.trees.nodes import Contents, Nodes
from phylo_dash.io.trees.syntax import (
    COMMENT,
    FILLER,
    error_at,
    run_until,
    skip_filler,
    statements,
    stray_note,
)

_START = re.compile(rf"{FILLER}(?:#\s?nexus|begin\s++\w++\s*+;|u?tree\s[^(;]{{1,500}}=)", re.I)
_COMMAND = re.compile(
    rf"{FILLER}(?:#\s?nexus[^\n\r\[;]*?(?=begin|[\n\r\[;]|\Z){FILLER})?(\w*+)", re.I
)
_LATE_START = re.compile(r"[\r\n](?=[ \t]*+(?:#\s?nexus|begin\s++\w++\s*+;))", re.I)
_TREES_BLOCK = re.compile(r"begin\s++trees\s*+;", re.I)
#: Lines without a semicolon, such as a program's warning, before a command that must not be lost.
_STRAY_LINES = re.compile(
    rf"(?:(?:[^\r\n\[]++|{COMMENT})*+[\r\n]\s*+)+?(?=u?tree\s[^=]{{0,500}}=|translate\s|begin\s)",
    re.I,
)
_TREE_BLOCKS = ("trees", "tree", "smptrees", "")
_TREE_COMMANDS = ("tree", "utree", "translate", "begin", "title", "link", "properties")
_BEFORE_EQUALS = re.compile(run_until("=("))
_TAXON_COUNT = re.compile(r"ntax\s*+=\s*+([0-9]+)", re.I)


def is_nexus(text: str) -> bool:
    return _START.match(text) is not None


def nexus_start(text: str) -> int | None:
    """Where the NEXUS starts, which may be after some lines of a log; None if this is no NEXUS."""
    if is_nexus(text):
        return 0
    late = _LATE_START.search(text, 0, max(2**16, text.find("#NEXUS") + len("#NEXUS")))
    if late is None:
        return None
    # Newick may be followed by a block of settings, as FigTree's.
    follows_newick = text.find(");", 0, late.start()) >= 0
    return None if follows_newick and not _TREES_BLOCK.search(text, late.end()) else late.end()


def nexus_contents(text: str, start: int = 0) -> Contents:
    contents, strays = Contents(), [skip_filler(text, 0, start)] if start else []
    block, names = "", TaxonNames()
    titled_taxa: dict[str, list[str]] = {}
    title, declared = "", ""
    rooted: bool | None = None
    for statement in statements(text, start):
        head = _head(text, statement.start, statement.end)
        if block in _TREE_BLOCKS and head[1].lower() not in _TREE_COMMANDS:
            stray = _STRAY_LINES.match(text, head.start(1), statement.end)
            if stray and not text.startswith("(", head.start(1)):
                strays.append(head.start(1))
                head = _head(text, stray.end(), statement.end)
        command, span = head[1].lower(), (head.end(), statement.end)
        words = words_in(text, *span)
        if command in ("tree", "utree") and block in _TREE_BLOCKS:
            # MCMCTree writes its dated trees, which are rooted, as UTREE.
            is_unrooted = command == "utree" and text.find("[&95%", *span) < 0
            parse = partial(_parse_tree, text, *span, names, False if is_unrooted else rooted)
            add_newick(contents, text, *span, parse)
        elif command == "properties" and block in _TREE_BLOCKS:
            rooted = _stated_rooting(list(words), rooted)
        elif command == "network" or (command == "vertices" and block == "network"):
            contents.networks.append("it stands in a block of networks")
        elif command == "begin":
            block, names, title = next(words, "").lower(), TaxonNames(names.taxa), ""
            rooted = None
        elif command in ("end", "endblock"):
            block = ""
        elif command == "title":
            title = bare_word(next(words, ""))
        elif command == "taxlabels":
            titled_taxa[title] = [word for word in words if word != ","]
            names = replace(names, taxa=titled_taxa[title])
        elif command == "dimensions":
            count = _TAXON_COUNT.search(text, statement.start, statement.end)
            declared = count[1] if count else ""
        elif command == "matrix" and block == "data":
            rows = matrix_taxa(text[head.end() : statement.end])
            if str(len(rows)) == declared:
                names = replace(names, taxa=rows)
        elif command == "link" and block == "trees":
            linked = [bare_word(word) for word in words if word != "="]
            if "taxa" in linked[:-1]:
                taxa = titled_taxa.get(linked[linked.index("taxa") + 1], names.taxa)
                names = replace(names, taxa=taxa)
        elif command == "translate" and statement.closed:
            names = replace(names, translation=read_translation(text, *span))
        elif block == "trees" and text.find("(", statement.start, statement.end) == head.start(1):
            raise error_at(text, head.start(1), "A tree here lacks its “TREE name =”")
    if contents.is_empty():
        raise PhyloDashError(
            "There is no tree in this NEXUS file. It may hold only an alignment or characters."
        )
    if block == "trees" and not contents.last_is_open:
        contents.notes.append(
            "The file has no closing END, so it may still be being written. "
            "Its complete trees were read."
        )
    if strays:
        contents.notes.append(stray_note(text, strays))
    return contents


def _head(text: str, start: int, end: int) -> re.Match[str]:
    head = _COMMAND.match(text, start, end)
    assert head is not None
    return head


def _stated_rooting(words: list[str], before: bool | None) -> bool | None:
    """What SplitsTree's PROPERTIES says of a block's trees, as in "rooted=no"."""
    stated = re.search(r"\brooted = (?:(yes|true)|no|false)\b", " ".join(words), re.I)
    return bool(stated[1]) if stated else before


def _parse_tree(text: str, start: int, end: int, names: TaxonNames, rooted: bool | None) -> Nodes:
    """`rooted` holds unless the tree says otherwise itself."""
    heading = _BEFORE_EQUALS.match(text, start, end)
    assert heading is not None
    equals = heading.end()
    if not text.startswith("=", equals):
        raise error_at(text, equals, "A TREE command needs “=” between its name and its tree")
    nodes = parse_newick(text, equals + 1, end, heading=heading[0])
    title = list(words_in(text, start, equals))
    nodes.name = " ".join(title[1:] if title[:1] == ["*"] else title)
    if nodes.rooted is None:
        nodes.rooted = rooted
    names.apply(nodes, text, equals + 1)
    return nodes
