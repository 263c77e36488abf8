"""Makes the project file of version 2, and the list of the fields that it may hold.

    python -m tests.project.version_2

Once version 2 is released, never run this again: a later version gets files of its own. The list
may gain lines by hand, as settings are added.
"""

from phylo_dash.project.write import write_project
from phylo_dash.work.other_trees import OtherTrees
from tests.project.version_1 import DATA, field_lines, sunfish_work

#: One tree is for the basses, and one against them.
OTHER_TREES = (
    b"((Micropterus_coosae,Micropterus_dolomieu),Lepomis_gibbosus);"
    b"((Micropterus_coosae,Lepomis_gibbosus),Micropterus_dolomieu);"
)

if __name__ == "__main__":
    work = sunfish_work().changed("check", sources=(OtherTrees.read(OTHER_TREES, "basses.nwk"),))
    (DATA / "project-2.phylodash").write_bytes(write_project(work))
    lines = "".join(f"{line}\n" for line in sorted(set(field_lines())))
    (DATA / "project-2-fields.txt").write_text(lines, "utf-8")
