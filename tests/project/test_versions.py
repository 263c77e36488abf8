"""A file of each version opens whole, for good."""

import gzip
import json

import pytest

from phylo_dash import load_example, read_trait_table, source_support
from phylo_dash.examples import EXAMPLES
from phylo_dash.project import json_values
from phylo_dash.project.read import read_project
from phylo_dash.project.write import VERSION, write_project
from tests.project.version_1 import AGES, DATA, DROPPED, field_lines

pytestmark = pytest.mark.parametrize("version", range(1, VERSION + 1))


def project_file(version):
    return DATA / f"project-{version}.phylodash"


def former_names():
    return {name for names in json_values.FORMER_NAMES.values() for name in names}


def holds(new, old):
    """Whether all of `old` is in `new`, which may have gained fields."""
    if isinstance(old, dict):
        return all(holds(new[name], old[name]) for name in old.keys() - former_names())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


def test_it_gives_the_tree_ages_and_traits_that_were_saved(version):
    project, whole = read_project(project_file(version)), load_example("sunfish")
    tree = project.tree
    assert set(whole.tip_names) - set(tree.tip_names) == {DROPPED}
    assert tree.root_distance.max() == pytest.approx(whole.root_distance.max())
    assert project.ages == {tree.mrca(*tips): AGES[tips] for tips in AGES if DROPPED not in tips}
    states = read_trait_table(EXAMPLES["sunfish"].traits(), whole).states("feeding.mode")
    assert project.traits == {tip: states[tip] for tip in tree.tip_names}
    assert (project.work.ranks.seed, project.work.models.seed) == (11, 12)
    assert project.work.with_tree_number(1).edits[0].what == "Rooted on a bass"
    assert len(read_project(write_project(project.work.undone())).ages) == len(AGES)
    assert len(project.sources) == (0 if version == 1 else 2)
    if project.sources:
        basses = tree.mrca("Micropterus_coosae", "Micropterus_dolomieu")
        assert source_support(tree, project.sources).loc[basses].tolist() == [1, 1, 0]


def test_saving_it_again_keeps_every_value(version):
    again = write_project(read_project(project_file(version)).work)
    old, new = (
        json.loads(gzip.decompress(data)) for data in (project_file(version).read_bytes(), again)
    )
    assert all(holds(new[name], old[name]) for name in old.keys() - {"version", "saved_by"})


def test_no_stored_field_type_or_choice_is_renamed_or_removed(version):
    """To rename or retire a field, enter its stored name in `json_values.FORMER_NAMES`."""
    lost = set((DATA / f"project-{version}-fields.txt").read_text("utf-8").splitlines()) - set(
        field_lines()
    )
    paths = {line: line.partition(":")[0].replace("[", ".").split(".") for line in lost}
    assert not sorted(line for line in lost if not former_names().intersection(paths[line]))
