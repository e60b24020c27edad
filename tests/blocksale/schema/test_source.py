"""A forecast's request keeps its meaning and its warnings."""

import pytest
from pydantic import ValidationError

from blocksale import evaluate, solve

ORDER = {"prices": [100], "impact_bps": 20, "impact_shares": 1000}
TABLE = {"kind": "table", "points": [[0, 0], [500, 0.1], [1000, 0.4], [2000, 0.5]]}


def last_shares_impact_bps(**fields):
    order = ORDER | fields
    return (
        evaluate(order | {"schedule": [order["quantity"]]}).costs.permanent
        / order["quantity"]
        * 100
    )


@pytest.mark.parametrize(
    ("penalty", "total", "bps"),
    [
        ({"kind": "power", "exponent": 1}, 1500, 30),
        ({"kind": "power"}, 250, 10),
        ({"kind": "rational", "threshold": 0.5}, 3000, 30),
        ({"kind": "arctan"}, 1000, 20),
        (TABLE, 500, 5),
        (TABLE, 2000, 25),
    ],
)
@pytest.mark.parametrize("left", [1, 0.2])
def test_the_impact_follows_the_quantity(penalty, total, bps, left):
    sizes = {"quantity": total * left, "already_sold": total - total * left}
    assert last_shares_impact_bps(penalty=penalty, **sizes) == pytest.approx(bps)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"quantity": 10**6, "side": "buy"}, "over 100% of the price"),
        ({"penalty": TABLE, "impact_shares": 3000}, "add a point at 3,000"),
        ({"source": {"timezone": "../New_York"}}, "no such zone"),
    ],
)
def test_refusals(fields, words):
    with pytest.raises(ValidationError, match=words):
        solve(ORDER | {"quantity": 10, "penalty": {"kind": "power", "exponent": 1}} | fields)


def test_a_result_warns_of_the_sources_doubts_and_of_the_worst_step():
    result = solve(
        ORDER
        | {"prices": [1, 1, 1], "volumes": [1000, 10, 9000], "penalty": {"kind": "power"}}
        | {"quantity": 1209, "min_per_step": [600, 9, 600], "source": {"warnings": ["Doubtful."]}}
    )
    inherited, outgrown, heavy = result.warnings
    assert inherited == "Doubtful."
    assert "made for 1,000 shares" in outgrown
    assert "takes 9 shares where 10 trade" in heavy
    assert result.notes == [outgrown, heavy]
