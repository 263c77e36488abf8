"""The options of `html_report` and of the batch command, and the work that they stand for."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from difflib import get_close_matches
from inspect import signature
from typing import Any

from phylo_dash.arguments import check_seed
from phylo_dash.checked import checked
from phylo_dash.core.dating.bounds import GivenAges
from phylo_dash.core.dating.posterior import date_posterior
from phylo_dash.core.edge_lengths.clocks import Clock, check_clock
from phylo_dash.core.edge_lengths.empirical import TipLevel, check_sampling
from phylo_dash.core.models.shape_tests import shape_tests
from phylo_dash.core.ranks.options import OrderModel, Polytomies, check_model, is_soft
from phylo_dash.core.timing.evidence import Basis, Evidence
from phylo_dash.core.traits.character import Traits
from phylo_dash.core.traits.psi import state_edge_lengths
from phylo_dash.core.traits.significance import speciation_rate_test
from phylo_dash.errors import PhyloDashError
from phylo_dash.io.tables.traits import TraitTable
from phylo_dash.known_ages.entries import entries_of
from phylo_dash.tree import Tree
from phylo_dash.work.dating import AgeUnit
from phylo_dash.work.other_trees import OtherTrees
from phylo_dash.work.selection import first_pair
from phylo_dash.work.source import Source
from phylo_dash.work.traits import Given
from phylo_dash.work.work import Work

#: A program gets this many simulated characters, whatever the tree's size.
TRAIT_DRAWS = 999
#: The options that hold the options of a function.
_PASSED_ON: dict[str, Callable[..., object]] = {
    "shape_test": shape_tests,
    "dating": date_posterior,
    "trait_model": state_edge_lengths,
    "trait_test": speciation_rate_test,
}


def with_seed(work: Work, seed: int) -> Work:
    """The work with one seed for all its sampling."""
    for section in ("ranks", "models", "edge_lengths", "traits"):
        work = work.changed(section, seed=seed)
    return work


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The options of `html_report`."""

    title: str = "Tree"
    #: Where the tree came from, and what was done to it since.
    history: Sequence[str] = ()
    #: The split that is ranked, and the one it is compared with; by default two large sisters.
    vertex: int | str | None = None
    other: int | str | None = None
    #: For Ranks and Compare. The other analyses always take polytomies as soft.
    polytomies: Polytomies = "hard"
    seed: int = 0
    #: For Yule or uniform, `draws` and a `seed` of its own, as `shape_tests` takes them.
    shape_test: Mapping[str, int] = field(default_factory=dict)
    #: For the edge lengths, as `expected_times` takes them. The root's age is by default the one
    #: in `ages`.
    clock: Clock = "yule"
    root_age: float | None = None
    #: The ages and further options of `date_posterior`.
    ages: GivenAges | None = None
    dating: Mapping[str, Any] = field(default_factory=dict)
    #: The states and further options of `state_edge_lengths`, and those of `speciation_rate_test`.
    traits: Traits | TraitTable | None = None
    trait_model: Mapping[str, Any] = field(default_factory=dict)
    trait_test: Mapping[str, int] = field(default_factory=dict)
    #: Where the states came from, such as "the column “diet” of fish.csv".
    trait_source: str = ""
    #: For "dating" or "traits", why the user's entries could not be used.
    refusals: Mapping[str, str] = field(default_factory=dict)
    #: If it is given, Ranks and Compare go by the shape alone, under this model.
    model: OrderModel = "yule"
    #: Whether the branch lengths are times; by default, if they look so.
    dated: bool | None = None
    #: The trait's name, which is also the column to take if `traits` is a whole table.
    trait_column: str | None = None
    #: What a tip stands for, wherever Edge lengths or Dating uses the empirical clock.
    sampling: TipLevel | None = None
    #: What Ranks, Compare and Dating are based on; by default the best that was given.
    basis: Basis | None = None
    unit: AgeUnit = "Ma"
    #: Other trees, which Check compares the tree with.
    sources: Sequence[Tree] | Tree = ()
    #: Whether `model` was named rather than left at its default. `of` sets it.
    _has_model: bool = field(default=False, repr=False)

    def __post_init__(self) -> None:
        for name, function in _PASSED_ON.items():
            parameters = signature(function).parameters.values()
            known = [each.name for each in parameters if each.default is not each.empty]
            _refuse_unknown(getattr(self, name), known, f"“{name}”")
        _refuse_unknown(self.refusals, ["dating", "traits"], "“refusals”")

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> "Settings":
        """Refuses an option that is mistyped, or of the wrong kind."""
        _refuse_unknown(options, [each.name for each in fields(cls) if each.repr], "The report")
        return checked(cls, all_first=True)(**options, _has_model="model" in options)

    def pair(self, tree: Tree) -> tuple[int, int]:
        """`vertex` and `other`, with the defaults filled in."""
        return self.work(tree)[0].pair

    def work(self, tree: Tree) -> tuple[Work, dict[str, str]]:
        """The work that these options describe, and `refusals` with any new ones."""
        node, other = first_pair(tree)
        node = node if self.vertex is None else tree.check_vertex(self.vertex)
        other = other if self.other is None else tree.check_vertex(self.other)
        refusals, dating = dict(self.refusals), dict(self.dating)
        dating.pop("draws", None)  # The report has no lineages through time, which they are for.
        try:
            entries = entries_of(tree, self.ages) if self.ages is not None else ()
        except PhyloDashError as refusal:
            entries, refusals["dating"] = (), str(refusal)
        process = {name: dating.pop(name) for name in ("model", "rates") if name in dating}
        sampling = check_sampling(dating.pop("sampling", self.sampling))
        check_clock(self.clock, None)
        clock = {"clock": self.clock, "sampling": sampling or "unstated"}
        given = None
        if self.traits is not None:
            given = Given(self.traits, self.trait_source, self.trait_model, self.trait_column)
        credit = (self.history,) if isinstance(self.history, str) else tuple(self.history)
        model = check_model(self.model) if self._has_model or self.model != "yule" else None
        work = (
            with_seed(Work.on(Source(self.title, [tree], credit=credit)), check_seed(self.seed))
            .changed("lengths", are_times=self.dated)
            .changed("selection", node=node, other=other)
            .changed("ranks", soft=is_soft(tree, self.polytomies), model=model)
            .changed("timing", basis=self.basis)
            .changed("models", **self.shape_test)
            .changed("edge_lengths", scale_to=self.root_age, **clock)
            .changed(
                "dating", entries=entries, options=tuple(dating.items()), unit=self.unit, **process
            )
            .changed("traits", given=given, **{"draws": TRAIT_DRAWS, **self.trait_test})
        )
        if others := [self.sources] if isinstance(self.sources, Tree) else self.sources:
            work = work.changed("check", sources=(OtherTrees.of("the sources", others),))
        if self.basis is not None:
            Evidence(tree, work.lengths_are).check(self.basis)
        return work, refusals


def _refuse_unknown(given: Iterable[object], known: Collection[str], owner: str) -> None:
    for name in given:
        if name not in known:
            close = get_close_matches(str(name), known, 1)
            advice = f"Did you mean “{close[0]}”?" if close else f"It has {', '.join(known)}."
            raise PhyloDashError(f"{owner} has no option “{name}”. {advice}")
