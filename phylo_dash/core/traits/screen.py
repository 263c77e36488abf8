"""The rate ratio of many characters at once, with p-values corrected for their number."""

from collections.abc import Callable, Hashable, Mapping
from functools import partial
from typing import Any, Protocol, runtime_checkable

import numpy as np
import pandas as pd

from phylo_dash.arguments import check_seed, whole_number
from phylo_dash.arrays import Floats
from phylo_dash.checked import checked
from phylo_dash.core.traits.character import Traits, check_trait_lengths, known_states
from phylo_dash.core.traits.psi import state_edge_lengths
from phylo_dash.core.traits.rate_ratio import RateRatioTest, rate_ratio_test
from phylo_dash.core.traits.significance import MOST_DRAWS
from phylo_dash.errors import PhyloDashError
from phylo_dash.progress import stage
from phylo_dash.tree import Tree

#: A p-value that rests on this many extreme characters or fewer is too rough to be multiplied.
_FEW_EXTREMES = 5
#: With this many draws for each character screened, a corrected p-value can fall to 0.01.
_DRAWS_PER_CHARACTER = 100
_ESTIMATE = ("faster", "slower", "ratio", "low", "high")
_COLUMNS = (
    *_ESTIMATE,
    *("p_value", "standard_error", "corrected_p", "corrected_error", "draws", "note"),
)


@runtime_checkable
class TraitColumns(Protocol):
    """A `TraitTable`, which belongs to a later layer."""

    @property
    def state_counts(self) -> dict[str, int]: ...

    def states(self, column: str, /) -> dict[str, str]: ...


@checked
def screen_traits(
    tree: Tree,
    table: TraitColumns | Mapping[str, Traits] | pd.DataFrame,
    *,
    equal_rates: bool = False,
    draws: int = 999,
    seed: int = 0,
) -> pd.DataFrame:
    """Run `rate_ratio_test` on every two-state column, and correct the p-values for their number.

    The time is proportional to columns × tips × draws.

    Parameters
    ----------
    tree, equal_rates
        As in `state_edge_lengths`. Rates of change are fitted for each column.
    table
        From `read_trait_table`, or a mapping from each trait's name to its states by tip, or a
        DataFrame indexed by the tips' names. Columns that do not have two states are left out.
    draws, seed
        As in `rate_ratio_test`. More are drawn where the correction needs a finer p-value.

    Returns
    -------
    DataFrame
        A row for each trait, the strongest first: the state that seems `faster` and the `slower`;
        the `ratio` of their rates, with `low` and `high`, its uncorrected 95% interval; `p_value`
        and `standard_error`; `corrected_p` (Holm 1979) and `corrected_error`; `draws`; and a `note`
        with its warnings, or with the reason why it has no numbers.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> tree = read_tree(b"(((a:1,b:1):1,c:2):2,((d:0.5,e:0.5):2.5,f:3):1);")
    >>> table = {"fur": dict(zip("abcdef", "yyxyyx")), "legs": dict(zip("abcdef", "224466"))}
    >>> screen_traits(tree, table, draws=99)[["faster", "slower", "draws"]].to_dict("index")
    {'fur': {'faster': 'y', 'slower': 'x', 'draws': 99}}
    """
    check_trait_lengths(tree)
    draws, seed = whole_number(draws, "The number of draws", 1, MOST_DRAWS), check_seed(seed)
    columns = _two_state_columns(table)
    finer = min(_DRAWS_PER_CHARACTER * len(columns) - 1, MOST_DRAWS)
    rows: dict[Hashable, dict[str, Any]] = {}
    for number, (name, read) in enumerate(columns.items()):
        with stage(number / len(columns), (number + 1) / len(columns)):
            try:
                with stage(0, 0.2):
                    result = state_edge_lengths(tree, read(), equal_rates=equal_rates)
                with stage(0.2, 0.8):
                    test = rate_ratio_test(result, draws, seed=seed)
                if finer > draws and test.p_value <= _FEW_EXTREMES / (draws + 1):
                    with stage(0.8, 1):
                        test = rate_ratio_test(result, finer, seed=seed)
                rows[name] = _row(test)
            except PhyloDashError as refusal:
                rows[name] = {"draws": 0, "note": str(refusal)}
    if not any("p_value" in row for row in rows.values()):
        raise PhyloDashError(f"No column can be tested. {next(iter(rows.values()))['note']}")
    found = pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="trait"), list(_COLUMNS))
    found = found.sort_values("p_value", kind="stable")
    found["corrected_p"], found["corrected_error"] = holm(
        found["p_value"].to_numpy(), found["standard_error"].to_numpy()
    )
    return found


def holm(p_values: Floats, errors: Floats) -> tuple[Floats, Floats]:
    """Holm's corrected p-values and their errors, for p-values in rising order, with NaN last.

    >>> holm(np.array([0.01, 0.03, 0.04]), np.array([0.003, 0.005, 0.006]))
    (array([0.03, 0.06, 0.06]), array([0.009, 0.01 , 0.01 ]))
    """
    places = np.arange(len(p_values))
    factors = np.count_nonzero(~np.isnan(p_values)) - places
    scaled = factors * p_values
    corrected = np.maximum.accumulate(scaled)
    # Each corrected value takes its error from the p-value that set it.
    setter = np.maximum.accumulate(np.where(scaled < corrected, 0, places))
    return np.minimum(corrected, 1), np.where(corrected >= 1, 0, (factors * errors)[setter])


def _two_state_columns(table: object) -> dict[Hashable, Callable[[], Traits]]:
    """A way to read each, so that a column whose rows contradict each other spoils no other."""
    found: dict[Hashable, Callable[[], Traits]]
    if isinstance(table, pd.DataFrame) and table.columns.has_duplicates:
        repeated = table.columns[table.columns.duplicated()][0]
        raise PhyloDashError(f"Two columns are called “{repeated}”. Give each its own name.")
    if isinstance(table, Mapping | pd.DataFrame):
        columns = ((name, known_states(column)) for name, column in table.items())
        found = {name: states.copy for name, states in columns if len(set(states.values())) == 2}
    elif isinstance(table, TraitColumns):
        counts = table.state_counts
        found = {name: partial(table.states, name) for name in counts if counts[name] == 2}
    else:
        raise PhyloDashError(
            "Give the result of read_trait_table(source, tree), or a DataFrame indexed by the "
            f"tips' names, not a {type(table).__name__}."
        )
    if not found:
        raise PhyloDashError("No column has exactly two states. Group or cut a column into two.")
    return found


def _row(test: RateRatioTest) -> dict[str, Any]:
    return {
        **dict(zip(_ESTIMATE, test.faster_first(), strict=True)),
        "p_value": test.p_value,
        "standard_error": test.standard_error,
        "draws": test.draws,
        "note": " ".join(test.warnings),
    }
