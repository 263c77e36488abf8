"""Saving and opening projects."""

import copy
import gzip
import io
import json
import math
import random
import re
import zipfile
from dataclasses import fields, is_dataclass, replace
from types import NoneType
from typing import Annotated, Literal, get_args, get_origin

import numpy as np
import pytest
from hypothesis import given, strategies

from phylo_dash import PhyloDashError, cli, read_ages, read_trait_table, read_tree, write_newick
from phylo_dash.io import limits
from phylo_dash.project import json_values, outline
from phylo_dash.project.read import opened, read_project
from phylo_dash.project.write import write_project
from phylo_dash.report.document import analyse, render
from phylo_dash.ui.common import link
from phylo_dash.work.fields import OnTree
from phylo_dash.work.other_trees import OtherTrees
from phylo_dash.work.source import Source
from phylo_dash.work.work import PARTS, Work, example_work
from tests.project.version_1 import sunfish_work
from tests.support.shapes import random_tree
from tests.tree.test_carry import random_edit

TEXTS = ["", "a", "tip_names", "Homo sapiens", "猫 🐈", '"\\\n', "<b>$x$", "\0"]
NUMBERS = [0.0, 0.1, 1 / 3, -2.5, 1e-300, 1e15, math.inf]


def random_value(hint, tree, rng):
    origin, parts = get_origin(hint), get_args(hint)
    if hint is OtherTrees:
        return OtherTrees(rng.choice(TEXTS), (tree, random_tree(4, rng.random())))
    if is_dataclass(hint):
        hints = json_values.stored_fields(hint)
        values = {name: random_value(each, tree, rng) for name, each in hints.items()}
        return hint(**values, **({"source": ""} if "source" in hint.__match_args__ else {}))
    if origin is Literal:
        return rng.choice(parts)
    if origin is Annotated:
        allowed = parts[1].within(tree) if isinstance(parts[1], OnTree) else parts[1]
        return (rng.randint if parts[0] is int else rng.uniform)(allowed.least, allowed.most)
    if origin is tuple:
        hints = parts[:1] * rng.randrange(3) if parts[-1] is ... else parts
        return tuple(random_value(each, tree, rng) for each in hints)
    if parts:
        return random_value(rng.choice(parts), tree, rng)
    if hint is bytes:
        return rng.randbytes(rng.randrange(9))
    return rng.choice({bool: [False, True], float: NUMBERS, str: TEXTS, NoneType: [None]}[hint])


def with_random_settings(work, rng):
    before = None
    for step in work.steps:
        parts = {name: random_value(type(getattr(step, name)), step.tree, rng) for name in PARTS}
        before = replace(step, before_edit=before, **parts)
    return replace(
        before,
        on_other_trees=tuple(with_random_settings(each, rng) for each in work.on_other_trees),
    )


def random_work(rng):
    trees = []
    for _ in range(rng.randint(1, 3)):
        tree = random_tree(rng.randint(2, 12), rng.random(), most_children=4)
        count = tree.num_interior
        trees.append(
            replace(
                tree,
                length=[rng.choice([*NUMBERS[:-1], math.nan]) for _ in range(tree.num_nodes - 1)]
                + [1.0],
                tip_names=tuple(rng.choices(TEXTS, k=tree.num_tips)),
                labels=tuple(rng.choices(TEXTS, k=count)),
                support=rng.choices([math.nan, 0.95], k=count),
                aliases={rng.choice(TEXTS): rng.randrange(tree.num_nodes)},
                clade_names=tuple(rng.choices(TEXTS, k=count)),
                comments=rng.choice([(), tuple(rng.choices(TEXTS, k=count))]),
                notes=tuple(rng.choices(TEXTS, k=2)),
                name=rng.choice(TEXTS),
                reading=rng.choice(["", "labels"]),
                rooted=rng.choice([None, True, False]),
                age_intervals=rng.choice([None, np.array([[math.nan, math.inf]] * count)]),
            )
        )
    work = Work.on(Source(rng.choice(TEXTS), trees, credit=(rng.choice(TEXTS),)))
    for _ in range(rng.randrange(6)):
        work = work.with_tree_number(rng.randrange(len(trees)))
        try:
            work = work.edited(rng.choice(TEXTS), random_edit(work.tree, rng))
        except PhyloDashError:
            continue
    return with_random_settings(work, rng)


def content(work):
    """All that a work holds, as text. The Python for a table is not saved."""

    def of_tree(tree):
        values = [getattr(tree, name) for name in tree.__match_args__]
        return repr([each.tolist() if isinstance(each, np.ndarray) else each for each in values])

    found = [work.source.title, work.source.credit, *map(of_tree, work.source.trees)]
    for step in [step for each in (work, *work.on_other_trees) for step in each.steps]:
        found += [step.index, [edit.what for edit in step.edits], of_tree(step.tree)]
        found += [of_tree(tree) for file in step.check.sources for tree in file.trees]
        found += [
            re.sub(r"source=(''|\"phylo.*?\")", "", repr(getattr(step, name))) for name in PARTS
        ]
    return found


@given(strategies.integers())
def test_random_work_is_saved_and_opened_again(seed):
    work = random_work(random.Random(seed))
    data = write_project(work)
    again = read_project(data).work
    assert content(again) == content(work)
    assert write_project(again) == data


def stored_kinds():
    """Every annotation in the settings, at any depth, but for what `Annotated` wraps."""
    stack = [type(getattr(example_work("thesis"), name)) for name in PARTS]
    while stack:
        if (hint := stack.pop()) is OtherTrees:
            continue
        yield hint
        if is_dataclass(hint):
            stack += json_values.stored_fields(hint).values()
        elif get_origin(hint) is not Annotated:
            stack += get_args(hint)


def test_every_setting_is_stored_unless_only_a_program_can_set_it():
    """The property test draws a value for each stored field, so this makes it cover them all."""
    assert {each.name for each in fields(Work)} - {*PARTS} == {
        *(
            "source",
            "tree",
            "index",
            "edits",
            "before_edit",
            "on_other_trees",
            "furthest",
            "tree_id",
        )
    }
    left_out = {
        f"{kind.__name__}.{each.name}"
        for kind in filter(is_dataclass, stored_kinds())
        for each in fields(kind)
        if each.name not in json_values.stored_fields(kind)
    }
    assert left_out == {
        *("DatingSettings.options", "EdgeLengthSettings.scale_to"),
        *("TraitSettings.given", "Upload.source"),
    }


def test_every_whole_number_in_the_settings_has_a_range():
    """A bare `int` could be a node, which would go unchecked."""
    assert int not in list(stored_kinds())


@pytest.fixture(scope="module")
def work():
    return sunfish_work()


@pytest.fixture
def stored(work):
    return json.loads(gzip.decompress(write_project(work)))


def test_the_report_is_the_same_however_the_project_is_opened(work, tmp_path, monkeypatch):
    path = tmp_path / "fish.phylodash"
    path.write_bytes(write_project(work))
    monkeypatch.setenv(cli.FILE_VARIABLE, str(path))
    ways = [opened(path.read_bytes(), "renamed"), link.at_start.__wrapped__()]
    assert all(content(each) == content(read_project(path).work) for each in [work, *ways])
    assert cli.main(["report", str(path), "-o", str(tmp_path / "out")]) == 0
    [report] = tmp_path.glob("out/*/report.html")
    assert report.read_bytes() == render(work, analyse(work)).encode()


def test_a_large_sample_with_an_unreadable_tree_is_saved_as_it_is(monkeypatch):
    monkeypatch.setattr("phylo_dash.io.trees.read._EAGER_TREES", 1)
    work = opened(b"((a,b),c); ((a,b):x,c); ((a,c),b);", "chain.trees").with_tree_number(2)
    data = write_project(work)
    project = read_project(data)
    assert project.tree.tip_names == ("a", "c", "b")
    with pytest.raises(PhyloDashError, match="Tree 2 of 3"):
        project.trees[1]
    assert write_project(project.work) == data


def test_the_printed_python_needs_only_the_project(work, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "it's.phylodash").write_bytes(write_project(work))
    again = read_project(tmp_path / "it's.phylodash").work
    for state in (again, again.undone(), again.with_tree_number(1)):
        found = {}
        exec(f"import phylo_dash\n{state.python}\ndata = {state.traits.upload.source}", found)
        assert write_newick(found["tree"]) == write_newick(state.tree)
        assert found["data"] == work.traits.upload.data


def test_it_opens_zipped_or_gzipped_again(work):
    data = write_project(work)

    def zipped(members):
        with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
            for name, member in members.items():
                archive.writestr(name, member)
        return packed.getvalue()

    windows = {"fish.phylodash": data}
    macos = windows | {"__MACOSX/": b"", "__MACOSX/._fish.phylodash": b"\0\5\26\7"}
    for packed in (zipped(windows), zipped(macos), gzip.compress(data)):
        for again in (read_project(packed).work, opened(packed, "fish.phylodash.zip")):
            assert content(again) == content(work)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_it_opens_unpacked_and_laid_out_again(work, stored, encoding):
    data = json.dumps(stored, indent=2, sort_keys=True).replace("\n", "\r\n").encode(encoding)
    assert content(read_project(io.BytesIO(data)).work) == content(work)


STEP = ("work", 0, "steps", 1)


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (("version",), 3, "version 3, from a newer release"),
        (("version",), True, "version is missing, or is not a whole number"),
        (("trees",), [], "holds no tree"),
        (("sources",), [{"title": "x", "trees": ["y"]}], r"sources\[0\].trees\[0\] is"),
        ((*STEP, "check", "sources"), [0], "not the number of one of its files"),
        (("trees", 0), "Unreadable.", r"trees\[0\] is in use"),
        (("files", 0), "not base64!", "not base64"),
        (("trees", 1, "parent", 3), 7, r"trees\[1\].parent does not describe a tree"),
        (("trees", 0, "length"), [1.0], "wrong number of items"),
        (("trees", 0, "length", 2), "inf", "too great"),
        (("trees", 0, "tip_names", 0), "\ud800", "not text"),
        (("work", 0, "index"), 2, "not between 0 and 1"),
        ((*STEP, "selection", "other"), 26, "selection.other is not between 0 and 25"),
        ((*STEP, "ranks", "overlay"), [-1], r"overlay\[0\] is not between"),
        ((*STEP, "ranks", "soft"), 1, "not true or false"),
        ((*STEP, "ranks", "warp_drive"), 1, "'warp_drive'.*newer release"),
        ((*STEP, "dating", "model"), "cuckoo", "none of"),
        ((*STEP, "traits", "upload", "source"), "print()", "'source'"),
    ],
)
def test_a_fault_is_named(stored, path, value, message):
    put(stored, path, value)
    with pytest.raises(PhyloDashError, match=message):
        read_project(json.dumps(stored).encode())


def put(stored, path, value):
    for name in path[:-1]:
        stored = stored[name]
    stored[path[-1]] = value


def test_a_project_saved_again_in_a_code_page_is_refused(stored):
    data = json.dumps(stored | {"title": "Döbel"}, ensure_ascii=False).encode("cp1252")
    with pytest.raises(PhyloDashError, match="not UTF-8"):
        read_project(data)


def test_a_newer_version_is_named_whatever_it_holds(stored):
    stored |= {"version": 3, "trees": [{"tip_names": [1]}], "more": None}
    with pytest.raises(PhyloDashError, match="version 3"):
        read_project(json.dumps(stored).encode())


def test_a_setting_added_later_takes_its_default_and_a_renamed_one_is_found(stored, monkeypatch):
    monkeypatch.setitem(
        json_values.FORMER_NAMES, "RankSettings", {"old_seed": "seed", "retired": None}
    )
    put(stored, (*STEP, "ranks"), {"old_seed": 4, "retired": [1]})
    ranks = read_project(json.dumps(stored).encode()).work.ranks
    assert ranks == type(ranks)(seed=4)


def mutated(stored, rng):
    """A copy in which one value, at any depth, is replaced or gone."""
    inside = whole = copy.deepcopy(stored)
    while True:
        name = rng.choice(list(inside) if isinstance(inside, dict) else range(len(inside)))
        if not isinstance(inside[name], dict | list) or not inside[name] or rng.random() < 0.1:
            break
        inside = inside[name]
    if rng.random() < 0.2:
        del inside[name]
    else:
        odd = [None, True, -1, 0, 3, 10**400, 1.5, math.nan, "x", [], [[]], [[1], 2], {}, {"a": 1}]
        inside[name] = rng.choice([*odd, stored["trees"][0]])
    return json.dumps(whole).encode()


def test_any_damage_is_refused_or_leaves_sound_work(stored):
    rng, refused = random.Random(0), 0
    for _ in range(150):
        try:
            work = read_project(mutated(stored, rng)).work
        except PhyloDashError:
            refused += 1
        else:
            assert work.tree.clade_tips(work.vertex) and write_newick(work.undone().tree)
    assert 75 < refused < 150


def test_stored_parents_are_accepted_only_as_a_tree_has_them():
    rng, accepted = random.Random(0), 0
    for seed in range(300):
        tree = random_tree(5, seed, most_children=3)
        stored = json.loads(gzip.decompress(write_project(Work.on(Source("", [tree])))))
        parent = stored["trees"][0]["parent"]
        one, other = rng.sample(range(1, len(parent)), 2)
        parent[one], parent[other] = parent[other], parent[one]
        try:
            found = read_project(json.dumps(stored).encode()).tree
        except PhyloDashError:
            continue
        accepted += 1
        assert read_tree(write_newick(found).encode()).parent.tolist() == parent
    assert 30 < accepted < 270


def test_a_file_cut_short_or_nested_without_end_is_damaged(work):
    packed = write_project(work)
    text = gzip.decompress(packed)
    for data in (packed[:-9], text[:-9], text[:40], text[:33] + b'"x":' + b"[" * 10**5, text[9:]):
        with pytest.raises(PhyloDashError, match="damaged"):
            opened(data, "fish.phylodash")


@pytest.mark.parametrize("limit", ["MAX_BYTES", "MAX_TIPS", "MAX_TREES"])
def test_the_limits_of_any_upload_hold(work, monkeypatch, limit):
    data = write_project(work)
    monkeypatch.setattr(limits, limit, len(data) + 1 if limit == "MAX_BYTES" else 1)
    with pytest.raises(PhyloDashError, match="which is the limit"):
        read_project(data)


@pytest.mark.parametrize("item", ['"a,\\"b\\\\"', "{}", '{"parent":[-1,0,0]}'])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_too_many_trees_are_refused_before_any_is_parsed(monkeypatch, item, encoding):
    def listing(count):
        items = ",".join([item] * count)
        return f'{{"format": "phylo-dash project", "files": [1, 2], "trees": [{items}]}}'

    monkeypatch.setattr(outline, "_CHUNK", 7)
    monkeypatch.setattr(limits, "MAX_TREES", 50)
    assert max(outline.list_lengths(listing(50).encode(encoding))) == 50
    monkeypatch.setattr(json, "loads", None)
    with pytest.raises(PhyloDashError, match="more than 50 trees"):
        read_project(listing(51).encode(encoding))


def test_edits_without_end_are_neither_saved_nor_opened(work, monkeypatch):
    data = write_project(work)
    monkeypatch.setattr("phylo_dash.project.write.MOST_EDITS", 1)
    for refused in (lambda: read_project(data), lambda: write_project(work)):
        with pytest.raises(PhyloDashError, match="more than 1 edits"):
            refused()


def test_no_project_is_written_that_would_not_open(work, monkeypatch):
    earlier = write_project(work)
    monkeypatch.setattr(limits, "GZIP_ALLOWANCE", 0)
    monkeypatch.setattr(limits, "MAX_GZIP_RATIO", 3)
    with pytest.raises(PhyloDashError, match="expands to more than"):
        read_project(earlier)
    assert read_project(write_project(work)).tree.num_tips == 27
    monkeypatch.setattr(limits, "MAX_BYTES", 1000)
    with pytest.raises(PhyloDashError, match="could not be opened again"):
        write_project(work)


def test_each_reader_names_the_other_kind_of_file(work):
    data = write_project(work)
    for read, more in (
        (read_tree, ()),
        (read_ages, (work.tree,)),
        (read_trait_table, (work.tree,)),
    ):
        with pytest.raises(PhyloDashError, match="is a phylo-dash project"):
            read(data, *more)
    with pytest.raises(PhyloDashError, match="not a phylo-dash project"):
        read_project(b"((a,b),c);")
