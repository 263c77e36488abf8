"""“Reproduce this in Python”: for each page and lesson, the lines that print its numbers.

They may use `phylo_dash` and `tree`. How to get that tree, and the user's other files, is recorded
as they are loaded and edited; see `Work.python`.
"""

from contextlib import suppress
from typing import Any

from phylo_dash.analyses.check.finding import Finding
from phylo_dash.analyses.check.groups import Groups
from phylo_dash.analyses.check.others import Balance, Lengths, Names, Support
from phylo_dash.analyses.check.sources import Sources
from phylo_dash.analyses.dating import Dates
from phylo_dash.analyses.edge_lengths import EdgeLengths
from phylo_dash.analyses.models import Models
from phylo_dash.analyses.ranks import Ranks
from phylo_dash.analyses.timing import Timed
from phylo_dash.analyses.trait_states import painted_clades, state_groups
from phylo_dash.analyses.traits import Traits
from phylo_dash.analyses.tree_sample import TreeSample
from phylo_dash.core.models.beta_splitting import informative_splits
from phylo_dash.core.models.distributions import EXACT_TIPS
from phylo_dash.core.models.growth import GROWTH_MODELS
from phylo_dash.core.traits.psi import StateEdgeLengths
from phylo_dash.errors import PhyloDashError
from phylo_dash.io.trees.write import write_newick
from phylo_dash.tree import Tree
from phylo_dash.tree.display import described


def _timing(timed: Timed) -> str:
    """A line that sets `found` to the timing."""
    timing, source, kept = timed.timing, "tree", timed.evidence.kept
    options: dict[str, Any] = {"basis": timing.basis}
    if timing.basis == "sample":
        sample, source = TreeSample(timed.work, timed.compute), timed.work.source.python_trees
        options |= {"burn_in": sample.burn_in_percent / 100, "every": kept.step}
        options["index"] = timed.work.index
    if timing.is_from_file and not timed.tree.is_ultrametric:
        options["lengths"] = "times"
    if timing.given:
        options["ages"] = dict(timing.given)
    if timing.polytomies == "soft":
        options["polytomies"] = "soft"
    if timing.basis == "empirical":
        options |= {k: v for k, v in timing.process.items() if v not in (None, "varying")}
    if timing.seed:
        options["seed"] = timing.seed
    written = {name: repr(value) for name, value in options.items()}
    if rates := options.get("rates"):
        written["rates"] = f"phylo_dash.Rates({rates.net_rate!r}, {rates.turnover!r})"
    keywords = ", ".join(f"{name}={value}" for name, value in written.items())
    return f"found = phylo_dash.timing({source}, {keywords})"


def ranks_page(ranks: Ranks, vertex: int, rank: int) -> str:
    lines = [
        _timing(ranks),
        f"vertex = {vertex}  # {described(ranks.tree, vertex)!r}",
        "print(found.rank_moments.loc[vertex])",
        "ranks = found.rank_distribution(vertex)",
        f"print(ranks.interval(), ranks.probabilities[{rank} - 1], ranks.cumulative[{rank} - 1])",
        f"print(found.by_shape({_other(ranks)!r}).rank_distribution(vertex).interval())",
    ]
    return "\n".join(lines)


def compare_page(ranks: Ranks, u: int, v: int) -> str:
    lines = [
        _timing(ranks),
        f"a, b = {u}, {v}  # {described(ranks.tree, u)!r} and {described(ranks.tree, v)!r}",
        "print(found.compare(a, b))",
        f"print(found.by_shape({_other(ranks)!r}).compare(a, b))",
    ]
    if ranks.basis == "dates":
        lines.append("print(found.ages.loc[[a, b]])")
    return "\n".join(lines)


def _other(ranks: Ranks) -> str:
    """The model of shape whose answer stands beside the page's."""
    return "empirical" if ranks.timing.shape_model == "yule" else "yule"


def dating_page(dates: Dates, vertex: int) -> str:
    lines = [_timing(dates), f"print(found.ages.loc[{vertex}])"]
    if dates.timing.dates.standard_error is not None:
        lines.append(f"print('Standard error:', found.dates.standard_error[{vertex}])")
    return "\n".join(lines)


def models_page(models: Models) -> str:
    seed = f"seed={models.settings.seed}"
    options = f"draws={models.draws}, {seed}"
    lines = [
        f"print(phylo_dash.likelihood_ratio(tree, {seed}).log_ratio)",
        f"found = phylo_dash.shape_tests(tree, {options})",
        "print(found, found.errors, sep='\\n')",
    ]
    if groups := models.sister_groups:
        lines += [
            f"rest = phylo_dash.keep_clade(tree, {groups.ingroup})  # No small sister groups.",
            f"print(phylo_dash.shape_tests(rest, {options}))",
        ]
    if informative_splits(models.tree):
        lines.append("print(phylo_dash.fit_beta_splitting(tree))")
    with suppress(PhyloDashError):  # The page shows the refusal.
        if tempo := models.tempo:
            lines += _tempo(models)
            if tempo.without:
                lines.append("print(phylo_dash.gamma_test(rest))")
    return "\n".join(lines)


def _tempo(models: Models) -> list[str]:
    if not (kept := models.kept):
        return [
            "print(phylo_dash.gamma_test(tree))",
            "print(phylo_dash.lineages_through_time(tree))",
        ]
    return [
        "\nimport pandas as pd\n",
        f"trees = {models.work.source.python_trees}",
        f"kept = [trees[index] for index in {kept}]",
        "tests = pd.DataFrame([phylo_dash.gamma_test(each) for each in kept])",
        "print(tests.gamma.quantile([0.025, 0.5, 0.975]), (tests.p_value <= 0.05).mean())",
        "lineages = pd.concat([phylo_dash.lineages_through_time(each) for each in kept])",
        'print(lineages.groupby("lineages").median())',
    ]


def edge_lengths_page(lengths: EdgeLengths) -> str:
    work, tree, node = lengths.work, lengths.tree, lengths.work.node
    keywords = {**lengths.clock, "root_age": lengths.root_age, "seed": work.edge_lengths.seed}
    options = ", ".join(f"{name}={value!r}" for name, value in keywords.items())
    code = [
        f"node = {node}  # {described(tree, node)!r}",
        f"times = phylo_dash.expected_times(tree, {options})",
        "print(times.length[node], times.length_error[node], times.age[node])",
        f"print(phylo_dash.vertex_times(tree, [{work.vertex}], {options}))",
    ]
    if lengths.own_ages is not None:
        code += [
            "height = tree.root_distance.max()",
            "print('In the file:', tree.length[node], height - tree.root_distance[node])",
            "scale = height / times.root_age",
            "print('Expected on its scale:', scale * times.length[node], scale * times.age[node])",
        ]
    return "\n".join(code)


def traits_page(traits: Traits, result: StateEdgeLengths) -> str:
    equal = ", equal_rates=True" if traits.has_equal_rates else ""
    rates = f", {result.rates!r}" if result.rate_model == "given" else equal
    sampling = f"draws={traits.draws}, seed={traits.settings.seed}"
    lines = [
        *([_timing(traits.dates), "tree = found.dates.tree"] if traits.dates else []),
        *_table(traits),
        *_states(traits),
        f"result = phylo_dash.state_edge_lengths(tree, traits{rates})",
        f"test = phylo_dash.rate_ratio_test(result, {sampling})",
        "print(test)",
        "print(result.psi, result.rates, result.ratio)",
        f"print(phylo_dash.speciation_rate_test(result, {sampling}))",
    ]
    if traits.two_state_columns() > 1:
        screen = f"phylo_dash.screen_traits(tree, table{equal}, {sampling})"
        lines.append(f"print({screen}.to_string())")
    return "\n".join(lines)


def _table(traits: Traits) -> list[str]:
    work, upload = traits.work, traits.settings.upload
    if upload is None or traits.settings.painting:
        return []
    options = "".join(f", {name}={value!r}" for name, value in upload.options.items())
    if not work.edits:
        return [f"table = phylo_dash.read_trait_table({upload.source}, tree{options})"]
    return [
        f"whole = {work.source.python_tree(work.index)}",
        f"table = phylo_dash.read_trait_table({upload.source}, whole{options}).for_tree(tree)",
    ]


def _states(traits: Traits) -> list[str]:
    """The lines that set `traits` to the tips' two states."""
    settings, upload = traits.settings, traits.settings.upload
    if settings.painting or upload is None:
        states = f"phylo_dash.paint_clades(tree, {painted_clades(traits.tree, settings.paint)!r})"
    else:
        choice = traits.choice(upload)
        states = f"table.states({choice.column!r})"
        if choice.threshold is not None:
            numbers = f"table.numbers({choice.column!r})"
            states = f"phylo_dash.cut_states({numbers}, {choice.threshold!r})"
        elif choice.first_group is not None:
            groups = state_groups(traits.table(upload), choice)
            states = f"phylo_dash.group_states({states}, {groups!r})"
    clashes = ["for tip in phylo_dash.clashing_tips(tree, traits):", "    traits.pop(tip, None)"]
    return [f"traits = {states}", *(clashes if settings.drop_clashes else [])]


def tree_page(sample: TreeSample) -> str:
    lines = ["print(tree.num_tips, tree.num_interior, len(tree.polytomies), tree.notes)"]
    if len(sample.trees) == 1:
        return lines[0]
    given = f"trees, tree.clade_tips({sample.work.vertex})"
    call = f"clade_in_sample({given}, **options)"
    if sample.goes_by_dates:
        kept = f"burn_in={sample.burn_in_percent / 100}, every={sample.every}"
        call = f"rank_in_sample({given}, {kept}, dated=True)"
    lines += [
        f"trees = {sample.work.source.python_trees}",
        f"options = {sample.options!r}",
        'print(phylo_dash.sample_log_ratios(trees, **options)["log_ratio"].describe())',
        f"clade = phylo_dash.{call}",
        "print(clade.count, clade.total, clade.mean_rank)",
    ]
    return "\n".join(lines)


def check_page(finding: Finding) -> str:
    match finding:
        case Groups():
            return _groups(finding)
        case Sources():
            return _sources(finding)
        case Support():
            return f"print(phylo_dash.weak_support(tree, below={finding.weak.below!r}))"
        case Lengths():
            call = f"phylo_dash.odd_lengths(tree, dated={finding.work.is_dated})"
            return f'odd = {call}\nprint(odd, odd.table, sep="\\n")'
        case Names():
            return "print(phylo_dash.similar_names(tree))"
        case Balance():
            return "print(phylo_dash.lopsided_splits(tree).head(20))"
    return (
        "clades = phylo_dash.clade_resolution(tree)\n"
        'print(clades.loc[0], clades[clades.branches > 2].nlargest(10, "branches"), sep="\\n")'
    )


def _groups(groups: Groups) -> str:
    settings, lines, given = groups.work.check, [], "tree"
    if settings.taxonomy and groups.column:
        source = settings.taxonomy.source
        lines.append(f"groups = phylo_dash.read_traits({source}, tree, {groups.column!r})")
        given += ', groups, ungrouped="ignore"' if settings.ignore_ungrouped else ", groups"
    lines.append(f"found = phylo_dash.monophyly({given})")
    return "\n".join([*lines, 'print(found.status.value_counts(), found, sep="\\n")'])


def _sources(finding: Sources) -> str:
    lines = ["sources = []", *(file.python for file in finding.files)]
    lines.append("print(phylo_dash.source_support(tree, sources))")
    if finding.distance:
        lines.append("print(phylo_dash.robinson_foulds(tree, sources[0]))")
    return "\n".join(lines)


# Learn's lessons bring their own trees.


def _printed(*calls: str) -> str:
    return "\n".join(f"print(phylo_dash.{call})" for call in calls)


def _on_small_tree(tree: Tree, vertex: int, lines: str) -> str:
    read = f"tree = phylo_dash.read_tree({write_newick(tree).strip().encode()!r})"
    return f"{read}\nvertex = tree.vertex({tree.labels[vertex]!r})\n{lines}"


def orders_lesson(tree: Tree, vertex: int) -> str:
    listing = "print(list(phylo_dash.rank_functions(tree)))"
    return _on_small_tree(tree, vertex, f"{listing}\n{_printed('rank_counts(tree, vertex)')}")


def rank_count_lesson(tree: Tree, vertex: int) -> str:
    lines = "for step in phylo_dash.rank_count_steps(tree, vertex):\n    print(step.counts)"
    return _on_small_tree(tree, vertex, lines)


def race_lesson(tree: Tree, vertex: int, other: str, model: str) -> str:
    call = f"compare(tree, vertex, tree.vertex({other!r}), model={model!r})"
    return _on_small_tree(tree, vertex, _printed(call))


def length_lesson(tree: Tree, vertex: int) -> str:
    return _on_small_tree(tree, vertex, _printed('expected_edge_lengths(tree)["length"][vertex]'))


def guessing_lesson(u: int, v: int, *, is_own: bool) -> str:
    load = "" if is_own else 'tree = phylo_dash.load_example("sunfish")\n'
    calls = [f"compare(tree, {u}, {v}, model={model!r})" for model in ("yule", "empirical")]
    return load + _printed(*calls, f"observed_ranks(tree)[[{u}, {v}]]")


def growth_lesson(n: int, seed: int) -> str:
    return f"""
        for model in {GROWTH_MODELS}:
            tree = phylo_dash.grow_tree({n}, model=model, seed={seed}).tree
            print(model, phylo_dash.likelihood_ratio(tree).log_ratio)
            print(phylo_dash.write_newick(tree))
        """


def counting_lesson(n: int) -> str:
    return f"""
        print(phylo_dash.tree_counts({n}))
        for shape in phylo_dash.tree_shapes({n}):
            print(phylo_dash.write_newick(shape.tree).strip(), shape.yule, shape.uniform)
        """


def distances_lesson(n: int) -> str:
    return _printed(f"kl_distances({n})", f"entropies({n})", f"s_sums({n})")


def martingale_lesson(n: int, model: str, seed: int) -> str:
    grow = f"growth = phylo_dash.grow_tree({n}, model={model!r}, seed={seed})"
    return f"{grow}\n{_printed('martingale_paths([growth])[0]')}"


def power_lesson(target: float, constant: float, seed: int) -> str:
    return _printed(
        f"azuma_tips_needed({target:g}, constant={constant:g})",
        f"power_table([10, {EXACT_TIPS}, 50, 80], seed={seed}).to_string()",
    )
