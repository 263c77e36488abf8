"""What the work adds to a drawn tree, on the pages and in the report alike."""

from dataclasses import replace

from phylo_dash.analyses.analysis import Analysis
from phylo_dash.charts import style
from phylo_dash.charts.tree.layout import Decor, file_decor
from phylo_dash.prose.timing import age_title


class Drawing(Analysis):
    @property
    def of_the_file(self) -> Decor:
        """The file's branch lengths as an axis with their unit, and any age intervals."""
        work = self.work
        title = age_title(work.dating.unit) if work.is_dated else ""
        unit = "substitutions" if work.lengths_are == "substitutions" else ""
        return self.compute("Measuring the tree", file_decor, self.tree, age_title=title, unit=unit)

    def with_clades(self, decor: Decor) -> Decor:
        """`decor` with the clades that the user has coloured."""
        colours = self.work.drawing.colours
        return replace(decor, clades={vertex: style.CLADES[name] for vertex, name in colours})
