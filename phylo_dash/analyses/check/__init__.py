"""Check: where is this tree weak?

Start with `finding`, which says what the page and the report may ask of each check.

    groups        genera, or the groups of a taxonomy table
    others        resolution, names, support, lengths and balance
    sources       the tree against other trees
    seriousness   the scale on which findings are put in order
"""

from dataclasses import replace

from phylo_dash.analyses.analysis import Analysis
from phylo_dash.analyses.check.finding import Finding
from phylo_dash.analyses.check.groups import Groups
from phylo_dash.analyses.check.others import Balance, Lengths, Names, Polytomies, Support
from phylo_dash.analyses.check.sources import Sources
from phylo_dash.prose.check.sentences import ASSUMPTIONS
from phylo_dash.prose.check.sources import SOURCES_ASSUMPTION
from phylo_dash.work.check import CheckSettings, FindingName


class Check(Analysis):
    @property
    def resolution(self) -> Polytomies:
        return Polytomies(self.work, self.compute)

    @property
    def groups(self) -> Groups:
        return Groups(self.work, self.compute)

    @property
    def findings(self) -> dict[FindingName, Finding]:
        """By the `finding` of the settings."""
        shared = self.work, self.compute
        return {
            "resolution": self.resolution,
            "groups": self.groups,
            "names": Names(*shared),
            "support": Support(*shared),
            "lengths": Lengths(*shared),
            "balance": Balance(*shared),
            "sources": Sources(*shared),
        }

    @property
    def shown(self) -> FindingName:
        """The finding that was chosen, or else the most serious."""
        if chosen := self.work.check.finding:
            return chosen
        # At the default settings, so that changing one does not turn the page to another finding.
        plain = replace(self.work, check=CheckSettings(sources=self.work.check.sources))
        findings = Check(plain, self.compute).findings
        return max(findings, key=lambda name: findings[name].seriousness)

    @property
    def assumptions(self) -> tuple[str, ...]:
        return (*ASSUMPTIONS, SOURCES_ASSUMPTION) if self.work.check.sources else ASSUMPTIONS
