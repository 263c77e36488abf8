"""What other trees say of the tree's splits, in sentences and tables."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from phylo_dash.core.sources import standing
from phylo_dash.core.sources.faces import Faces
from phylo_dash.core.sources.support import SourceSupport, is_unrooted_pair
from phylo_dash.core.sources.verdicts import CONFLICT, SUPPORT, UNRESOLVED
from phylo_dash.prose.answer import Answer
from phylo_dash.prose.check.tables import Listing
from phylo_dash.tree import Tree
from phylo_dash.tree.display import named, plain_name
from phylo_dash.tree.names import near_misses
from phylo_dash.words import counted, first_few

#: By standing.
STANDINGS = (
    "contradicted",
    "disputed",
    "mostly supported",
    "supported",
    "left unresolved",
    "untouched",
)
#: In the order in which a split's sources are listed.
VERDICTS = {CONFLICT: "conflicts", UNRESOLVED: "leaves it unresolved", SUPPORT: "supports it"}
INVITATION = Answer(
    "Add other trees to see which of this tree's splits they support, and which they contradict.",
    "Source trees, gene trees, bootstraps or a rival estimate will do. They need not have the "
    "same tips.",
)
SOURCES_ASSUMPTION = (
    "Another tree is compared on the tips that both have, and by bipartitions if either may be "
    "unrooted. Each counts once, whatever its size or its own support values, so trees made from "
    "the same data are not independent votes."
)
METHOD = (
    "Each split was compared with each other tree on their shared tips, and counted as supported "
    "if that tree had its clade, and in conflict if it had an incompatible one."
)
UNMATCHED = (
    "The other trees' names that were left out. A near miss is a like name in this tree; it is not "
    "used until the two are spelled alike."
)


def answer(found: SourceSupport, distance: tuple[int, int] | None) -> Answer:
    """`distance` is that of Robinson and Foulds to a single other tree, and its greatest value."""
    tally, used = standing.tally(found.table), len(found.opinions)
    contradicted, disputed, mostly, supported, left_open, untouched = tally
    parts = [counted(supported + mostly, "is supported", "are supported")]
    if disputed:
        parts.append(f"{disputed:,} disputed")
    parts.append(f"{contradicted:,} contradicted" if contradicted else "none contradicted")
    if left_open:
        parts.append(f"{left_open:,} left unresolved")
    if untouched:
        parts.append(f"{untouched:,} touched by no other tree")
    listed = f"{', '.join(parts[:-1])} and {parts[-1]}"
    headline = f"Of {counted(sum(tally), 'split')} below the root, {listed}."
    shared = np.unique(np.concatenate([found.shared[place].here for place in found.opinions]))
    tips = found.tree.num_tips
    share = "all" if len(shared) == tips else f"{len(shared):,}"
    grounds = [f"From {counted(used, 'other tree')} with {share} of this tree's {tips:,} tips."]
    if used > 1:
        grounds.append(
            "Supported: more trees are for it than against. Disputed: some are for it, but not "
            "more. Contradicted: none is for it."
        )
    if distance:
        grounds.append(
            f"The Robinson–Foulds distance on those tips is {distance[0]:,}, of at most "
            f"{distance[1]:,}."
        )
    if unrooted := sum(is_unrooted_pair(found.tree, found.shared[n].other) for n in found.opinions):
        some = "" if unrooted == used else f" for {unrooted:,} of them"
        grounds.append(f"The place of the root is ignored{some}.")
    return Answer(headline, " ".join(grounds))


def skipped(found: SourceSupport, names: Sequence[str]) -> str:
    if not found.skipped:
        return ""
    which = first_few([names[place] for place in found.skipped])
    return f"Skipped {counted(len(found.skipped), 'tree')} with too few shared tips: {which}."


def counts_at(found: SourceSupport, node: int) -> str:
    if not 0 < node < found.tree.num_interior:
        return ""
    support, conflict, unresolved = found.table.iloc[node]
    if not support + conflict + unresolved:
        return "no other tree has enough tips inside it and outside it to say"
    said = f"{counted(support, 'tree')} for it, {conflict:,} against"
    return f"{said}, {unresolved:,} unresolved" if unresolved else said


def splits(tree: Tree, found: SourceSupport) -> Listing:
    nodes = standing.worst_first(found.table, tree.tips_below)
    counts = found.table.iloc[nodes]
    table = pd.DataFrame(
        {
            "Split": list(map(tree.node_name, nodes.tolist())),
            "For": counts.support.to_numpy(),
            "Against": counts.conflict.to_numpy(),
            "Unresolved": counts.unresolved.to_numpy(),
            "Tips": tree.tips_below[nodes],
            "Standing": np.array(STANDINGS)[standing.standings(counts)],
        }
    )
    caption = "How many other trees are for and against each split, the worst first."
    return Listing("source-support", table, nodes, caption, {"Split": nodes})


def unmatched(found: SourceSupport, names: Sequence[str]) -> pd.DataFrame:
    """The other trees' names that were not used, those with a near miss first."""
    counts, first = Counter[str](), dict[str, str]()
    for shared, title in zip(found.shared, names, strict=True):
        counts.update(shared.unused)
        for name in shared.unused:
            first.setdefault(name, title)
    repeated = {name for shared in found.shared for name in shared.repeated}
    # A tip that every source has cannot be the one that a source misspells.
    had = np.bincount(np.concatenate([s.here for s in found.shared]), minlength=found.tree.num_tips)
    lacking = [found.tree.tip_names[tip] for tip in np.flatnonzero(had < len(names)).tolist()]
    near = near_misses([name for name, _ in counts.most_common() if name not in repeated], lacking)
    rows = sorted(counts, key=lambda name: (name not in near, -counts[name], name))
    return pd.DataFrame(
        {
            "Name": rows,
            "Near miss": [near.get(name, "") for name in rows],
            "Why": ["repeated" if name in repeated else "not in this tree" for name in rows],
            "Trees": [counts[name] for name in rows],
            "First in": [first[name] for name in rows],
        }
    )


def sources_of(said: dict[int, int], found: SourceSupport, names: Sequence[str]) -> pd.DataFrame:
    """By place among the sources, those that speak of one split: conflicts first, large first."""
    order = list(VERDICTS)
    places = sorted(said, key=lambda n: (order.index(said[n]), -len(found.shared[n])))
    columns = {
        "Other tree": [names[place] for place in places],
        "Verdict": [VERDICTS[said[place]] for place in places],
        "Shared tips": [len(found.shared[place]) for place in places],
    }
    return pd.DataFrame(columns, index=places)


def cause(tree: Tree, vertex: int, faces: Faces, name: str) -> str:
    """What one source makes of a clade, with the tips that cause any conflict."""
    clade, members = named(tree, vertex), len(faces.members)
    if not faces.strays + faces.intruders:
        if faces.spanned == members:
            return f"“{name}” supports {clade}: its {members:,} shared tips are a clade there too."
        return f"“{name}” leaves {clade} unresolved: there it is part of a polytomy."
    opening = f"“{name}” conflicts with {clade}: there"
    if len(faces.strays) == members:
        return f"{opening} its shared tips, {_few(faces.strays)}, all lie apart."
    parts = [
        f"{_few(tips)} {'lies' if len(tips) == 1 else 'lie'} {where} it"
        for tips, where in ((faces.strays, "outside"), (faces.intruders, "inside"))
        if tips
    ]
    rest = "that tip" if len(faces.strays + faces.intruders) == 1 else "those tips"
    return f"{opening} {', and '.join(parts)}. Without {rest} there would be no conflict."


def _few(names: Sequence[str]) -> str:
    *first, last = map(plain_name, names[:3])
    if len(names) > 3 or not first:
        return first_few([*first, last], len(names))
    return f"{', '.join(first)} and {last}"


def faces_caption(faces: Faces) -> str:
    said = (
        "Both trees are cut to the shared tips in the other tree's smallest clade that holds the "
        "selected one."
    )
    if faces.ours.num_tips == faces.spanned:
        return said
    return (
        f"{said} Of those {faces.spanned:,} tips {faces.ours.num_tips} are drawn, chosen to show "
        "any conflict."
    )
