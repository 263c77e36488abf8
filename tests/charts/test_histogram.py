import json

from plotly.io import to_json

from phylo_dash import load_example, rank_distribution
from phylo_dash.charts.ranks.histogram import Series, series_data, series_figure
from phylo_dash.core.ranks.observed import observed_order


def test_the_data_that_a_page_sends_unchecked_is_what_plotly_accepts():
    tree = load_example("sunfish")
    series = [Series("a", rank_distribution(tree, 3), 5), Series("b", rank_distribution(tree, 5))]
    given = series, observed_order(tree), [3]
    sent = json.loads(to_json(series_data(*given), validate=False))
    assert sent == json.loads(series_figure(*given).to_json())
    assert [trace["type"] for trace in sent["data"]] == ["bar", "scatter", "scatter", "scatter"]
