"""The order, timing and rate of speciation events in phylogenetic trees."""

import importlib
import re
from pathlib import Path
from typing import Any

from phylo_dash.errors import PhyloDashError
from phylo_dash.tree import Tree
from phylo_dash.version import __version__

__all__ = ["PhyloDashError", "Tree", "__version__"]


def __getattr__(name: str) -> Any:
    here = Path(__file__).parent
    for folder in ("core", "io", "examples"):
        for path in sorted((here / folder).rglob("*.py")):
            if re.search(rf"^(def|class) {re.escape(name)}\b", path.read_text(), re.M):
                parts = [p for p in path.relative_to(here).with_suffix("").parts if p != "__init__"]
                return getattr(importlib.import_module(".".join([__name__, *parts])), name)
    raise AttributeError(name)
