"""States through edits, and what the report and the summary say of them."""

import math
import random
from dataclasses import replace

import pytest

import phylo_dash
from phylo_dash import reproduce
from phylo_dash.analyses.traits import Traits
from phylo_dash.computing import Memo
from phylo_dash.core.traits.rate_ratio import NOT_LEVEL
from phylo_dash.io.tables.traits import read_trait_table
from phylo_dash.prose import rate_ratio
from phylo_dash.prose.traits import edge_facts
from phylo_dash.report.section import Section
from phylo_dash.report.sections.traits import fill
from phylo_dash.tree.edit import collapse_edges, drop_tips, keep_clade
from phylo_dash.tree.rooting import root_on_outgroup
from phylo_dash.work.source import Source, text_source
from phylo_dash.work.traits import Choice, Given, Paint, Upload
from phylo_dash.work.work import Work, example_work
from tests.reference.traits import random_case
from tests.support.shapes import random_tree

NEWICK = b"(((a:1,b:1):1,c:2):2,((d:0.5,e:0.5):2.5,fox:3):1);"
TABLE = (
    b"tip,diet,kg,fur\na,Fish,1,y\nb,fish,2,n\nc,nuts,3,y\nd,fish,4,n\ne,bugs,5,y\nfoxx,nuts,6,n"
)
UPLOAD = Upload(TABLE, "t.csv", repr(TABLE), rename=(("foxx", "fox"),))


def traits_of(work):
    return Traits(work, Memo())


def randomly_edited(work, rng):
    tree = work.tree
    return rng.choice(
        [
            lambda: work.edited("keep", keep_clade, rng.randrange(min(3, tree.num_interior))),
            lambda: work.edited("drop", drop_tips, rng.sample(tree.tip_names, tree.num_tips // 4)),
            lambda: work.edited("root", root_on_outgroup, [rng.choice(tree.tip_names)]),
            lambda: work.edited("collapse", collapse_edges, length_below=0.4),
        ]
    )()


@pytest.mark.parametrize("seed", range(15))
def test_painted_tips_keep_their_states_through_any_edits_and_get_them_back(seed):
    rng, tree = random.Random(seed), random_case(random_tree(30, seed), seed)[0]
    strokes = tuple((rng.randrange(40), rng.choice([0, 0, 1, None])) for _ in range(5))
    work = Work.on(Source("tree", [tree]))
    work = work.changed("traits", painting=True, paint=Paint(strokes=strokes))
    states = traits_of(work).coded().traits
    for _ in range(3):
        work = randomly_edited(work, rng)
        coded, aside = traits_of(work).coded(), traits_of(work).set_aside()
        kept = {tip: state for tip, state in states.items() if tip in work.tree.tip_names}
        assert coded.traits == kept
        assert kept | dict(zip(aside.Tip, aside.State, strict=True)) == states
    back = work.traits.for_another_tree(work.tree, tree)
    assert traits_of(replace(work, tree=tree, traits=back)).coded().traits == states


@pytest.mark.parametrize(
    "choice",
    [None, Choice("kg"), Choice("kg", threshold=4.0), Choice("diet", first_group=("fish", "bugs"))],
)
def test_a_table_means_the_same_after_edits(choice):
    work = Work.on(text_source(NEWICK, "tree")).changed("traits", upload=UPLOAD, seed=4)
    if choice == Choice("kg"):
        choice = traits_of(work.changed("traits", choice=choice)).choice(UPLOAD)
    work = work.changed("traits", choice=choice)
    states = traits_of(work).coded().traits
    work = work.edited("rooted", root_on_outgroup, ["fox"]).edited("less b", drop_tips, ["b"])
    traits = traits_of(work.edited("less e", drop_tips, ["e"]))
    outcome = traits.outcome()
    assert outcome.coded.traits == {tip: states[tip] for tip in ("a", "c", "d", "fox")}
    assert traits.set_aside().Reason.str.endswith(("less b", "less e")).tolist() == [True, True]
    assert traits.kept().startswith("The states of 4 tips were kept; those of 2 removed tips")
    scope = {"phylo_dash": phylo_dash}
    exec(f"{traits.work.python}\n{reproduce.traits_page(traits, outcome.result)}", scope)
    assert repr(scope["test"]) == repr(outcome.test)


def test_lengths_said_to_be_times_need_not_be_level():
    work = Work.on(text_source(NEWICK.replace(b"c:2", b"c:1"), "tree"))
    work = work.changed("traits", upload=UPLOAD)
    test = traits_of(work).outcome().test
    assert NOT_LEVEL in traits_of(work).warnings(test)
    assert NOT_LEVEL not in traits_of(work.changed("lengths", are_times=True)).warnings(test)


def test_the_report_and_the_summary_lead_with_the_rate_ratio_and_screen_the_table():
    work = Work.on(text_source(NEWICK, "tree"))
    table = read_trait_table(b"tip,fur,tail\na,y,1\nb,y,0\nc,n,0\nd,y,1\ne,y,-999", work.tree)
    section = Section("Traits", work.tree, Memo())
    fill(section, work.changed("traits", given=Given(table, column="tail")))
    assert "lineages with tail = " in str(section.answer).lower()
    assert next(iter(section.summary.values())) == str(section.answer)
    assert list(section.summary)[-4:] == ["States", "Edge ratio", "Trait p", "Trait p SE"]
    assert "taken as unknown: “-999”" in "".join(section.parts)
    assert sorted(section.tables["all-traits"].Trait) == ["fur", "tail"]


@pytest.fixture(scope="module")
def sunfish():
    return traits_of(example_work("sunfish")).outcome()


@pytest.mark.parametrize(
    ("ratio", "interval", "p", "words"),
    [
        (1.9, (1.2, 3.1), 0.01, "Lineages with diet = pisc speciate about 1.9 times as fast as "
         "those with diet = non. Going by this tree's branch lengths, the ratio is 1.2 to 3.1 "),
        (0.5, (0.25, 0.97), 0.04, "non speciate about 2 times as fast as those with diet = pisc. "
         "Going by this tree's branch lengths, the ratio is 1.03 to 4 (95% interval; p = 0.04"),
        (1.3, (0.56, 3.1), 0.5, "cannot rule out a ratio of 0.56 to 3.1"),
        (0, (0, 0.5), 0.01, "speciate faster than those with diet = pisc. Going by this tree's "
         "branch lengths, the ratio is 2 or more"),
        (1.3, (0, math.inf), 0.5, "they rule out no ratio"),
    ],
)  # fmt: skip
def test_the_answer_names_the_trait_and_the_faster_state(sunfish, ratio, interval, p, words):
    test = replace(sunfish.test, ratio=ratio, interval=interval, p_value=p)
    answer = rate_ratio.answer(test, "diet")
    assert words in str(answer)
    assert len(answer.headline.split()) <= 25 and "p =" not in answer.headline


def test_a_branch_s_four_probabilities_are_short(sunfish):
    nodes = range(sunfish.result.character.tree.num_nodes)
    assert max(len(text) for n in nodes for text in edge_facts(sunfish.result, n).values()) <= 6
