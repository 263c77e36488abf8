"""Reading against bare Bio.Phylo, and the memory that a million tips take."""

import io
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

from Bio import Phylo

from benchmarks.generated import yule_newick
from benchmarks.harness import TREES, Row, seconds, skipped, within
from phylo_dash.errors import PhyloDashError
from phylo_dash.io.limits import MAX_TREES
from phylo_dash.io.trees.read import read_trees

NEWICK_FILES = (
    "vos218_polytomies.nwk",
    "nhx_compara.nhx",
    "gtdb_ar53_r207.tree",
    "mammals_bininda.nwk",
    "otol_aves_synth.tre",
    "plants_smith.nwk",
)
_PEAK = """
import sys, time
from benchmarks.harness import peak_gigabytes
from phylo_dash.io.trees.read import read_tree
start = time.process_time()
read_tree(sys.argv[1])
print(time.process_time() - start, peak_gigabytes())
"""


def _newick(tips: int, seed: int = 0) -> str:
    return yule_newick(tips, seed=seed, prefix="Genus_species_", lengths=True)


def _against_biopython(work: str, data: bytes, schema: str, times: float) -> Row:
    # A small file takes milliseconds, which a few runs do not time steadily.
    repeats = 30 if len(data) < 200_000 else 3
    ours = seconds(lambda: list(read_trees(data)), repeats)
    bare = partial(Phylo.parse, format=schema)
    theirs = seconds(
        lambda: list(bare(io.StringIO(data.decode()))), repeats if schema == "newick" else 1
    )
    return within(f"Read {work}", ours, theirs, of="Bio.Phylo", times=times)


def _refusal(sample: bytes) -> Row:
    too_many = b"((a,b),c);\n" * (MAX_TREES + 1)

    def refuse() -> None:
        with suppress(PhyloDashError):
            read_trees(too_many)

    ours, baseline = seconds(refuse), seconds(lambda: read_trees(sample))
    return within("Refuse over a million trees", ours, baseline, of="reading 1,000", times=1)


def run() -> Iterator[Row]:
    if TREES.is_dir():
        for name in NEWICK_FILES:
            yield _against_biopython(name, (TREES / name).read_bytes(), "newick", 2)
        birds = TREES / "birds_jetz.nex"
        yield _against_biopython(birds.name, birds.read_bytes(), "nexus", 2)
    else:
        yield skipped("Read six real Newick files and a NEXUS file")
    sample = "".join(_newick(30, seed) for seed in range(1000))
    yield _against_biopython("1,000 Newick trees of 30 tips", sample.encode(), "newick", 2)
    yield _refusal(sample.encode())

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "million.nwk"
        path.write_text(_newick(1_000_000))
        printed = subprocess.check_output([sys.executable, "-c", _PEAK, path])
    time, peak = map(float, printed.split())
    measured = f"{peak:.2f} GB at the peak, in {time:.3g} s"
    yield Row("Read a Newick tree of 1,000,000 tips", measured, "under 2 GB", peak < 2)
