"""The batch command's options, and what they do to the work on each tree."""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import get_args

from phylo_dash.core.edge_lengths.clocks import Clock
from phylo_dash.core.edge_lengths.empirical import TipLevel
from phylo_dash.core.ranks.options import OrderModel
from phylo_dash.core.timing.evidence import BASES
from phylo_dash.errors import PhyloDashError
from phylo_dash.io.tables.ages import parse_columns, read_age_file
from phylo_dash.io.tables.traits import read_trait_table
from phylo_dash.report.batch_folder import SUMMARY
from phylo_dash.report.settings import TRAIT_DRAWS, with_seed
from phylo_dash.work.dating import AgeUnit
from phylo_dash.work.traits import Given
from phylo_dash.work.work import Work


def parse(argv: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="phylo-dash report",
        description="Write an HTML report and CSV tables for each file, in a folder of its own, "
        f"and {SUMMARY} with a row for every tree. A project keeps its own settings, except for "
        "the options that are given here.",
    )
    add = parser.add_argument
    add("files", nargs="+", type=Path, metavar="FILE", help="a tree file or project; * and ? work")
    add("-o", "--output", type=Path, required=True, metavar="DIR", help="the folder to write in")
    add("--every-tree", action="store_true", help="report on each tree of a file, not just one")
    add("--soft", action="store_true", help="take polytomies as unresolved in Ranks and Compare")
    add("--basis", choices=BASES, help="the evidence of Ranks, Compare and Dating (the best given)")
    add("--model", choices=get_args(OrderModel), help="keep Ranks and Compare to the shape alone")
    add("--unit", choices=get_args(AgeUnit), help="the unit of ages (Ma)")
    add("--lengths-are-times", action="store_true", help="even if the tips are not level")
    add("--length-clock", choices=get_args(Clock), help="the clock of Edge lengths (yule)")
    add("--sampling", choices=get_args(TipLevel), help="what a tip is, on the empirical clock")
    add("--seed", type=int, metavar="N", help="the seed of all sampling (0)")
    add(
        "--ages",
        type=Path,
        metavar="FILE",
        help="known ages, as a table, a dating program's file or a dated tree",
    )
    add(
        "--ages-column",
        action="append",
        default=[],
        metavar="ROLE=HEADING",
        help="what a column of that table is, such as min=youngest; repeat it for each column",
    )
    add("--ages-intervals", action="store_true", help="take a dated tree's intervals as ranges")
    add("--traits", type=Path, metavar="FILE", help="a table of the tips' states")
    add("--column", metavar="NAME", help="which two-state column of that table to use")
    add(
        "--sources",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="other trees to check each tree against; repeat it, or quote a pattern with * or ?",
    )
    options = parser.parse_intermixed_args(argv)
    if options.seed is not None and options.seed < 0:
        parser.error("--seed must be 0 or more")
    if options.column and not options.traits:
        parser.error("--column needs --traits")
    if (options.ages_column or options.ages_intervals) and not options.ages:
        parser.error("--ages-column and --ages-intervals need --ages")
    try:
        options.ages_column = parse_columns(options.ages_column) or None
    except PhyloDashError as refusal:
        parser.error(str(refusal))
    return options


def with_options(work: Work, options: argparse.Namespace) -> tuple[Work, dict[str, str]]:
    """The work under the options, and for "dating" or "traits" why their table does not fit.

    `options.ages` and `options.traits` hold the tables' bytes, and `options.sources` the trees.
    """
    if options.basis:
        work = work.based_on(options.basis)
    for section, field, value in (
        ("check", "sources", options.sources),
        ("dating", "unit", options.unit),
        ("ranks", "soft", options.soft),
        ("ranks", "model", options.model),
        ("lengths", "are_times", options.lengths_are_times),
        ("edge_lengths", "clock", options.length_clock),
        ("edge_lengths", "sampling", options.sampling),
    ):
        if value:
            work = work.changed(section, **{field: value})
    if options.seed is not None:
        work = with_seed(work, options.seed)
    refusals = {}
    for name, table, apply in (
        ("dating", options.ages, _with_ages),
        ("traits", options.traits, _with_traits),
    ):
        try:
            work = work if table is None else apply(work, options)
        except PhyloDashError as refusal:
            refusals[name] = str(refusal)
    return work, refusals


def _with_ages(work: Work, options: argparse.Namespace) -> Work:
    reading = read_age_file(
        options.ages, work.tree, columns=options.ages_column, intervals=options.ages_intervals
    )
    dating = work.dating.with_reading(work.tree, reading)
    return replace(work, dating=dating)


def _with_traits(work: Work, options: argparse.Namespace) -> Work:
    table = read_trait_table(options.traits, work.tree)
    given = Given(table, "the table of traits", {}, options.column)
    return work.changed("traits", given=given, draws=work.traits.draws or TRAIT_DRAWS)
