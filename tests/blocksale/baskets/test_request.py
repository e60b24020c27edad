import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError

from blocksale import Basket, Request, solve_basket
from blocksale.baskets.request import EXAMPLE, correlation_of
from blocksale.schema.errors import faults


def order(security, **fields):
    usual = {"prices": [10, 10, 10], "quantity": 90, "impact_bps": 5, "volatility_bps": 20}
    return {"security": security, **usual, **fields}


def orders(count):
    return [order(f"S{index}") for index in range(count)]


def refusal(**basket):
    with pytest.raises(ValidationError) as caught:
        Basket.model_validate(basket)
    return [str(fault) for fault in faults(caught.value.errors())]


def test_every_security_at_fault_is_named_at_once():
    listed = [
        *orders(3),
        order("CAP", max_per_step=10),
        order("TYPO", lot_sise=10),
        order("SHORT", prices=[10, 10]),
        order("CALM", volatility_bps=None),
        order("KEEN", urgency="high"),
        order("S0"),
        order(None),
    ]
    assert [": ".join(fault.split(": ")[:2])[:36] for fault in refusal(orders=listed)] == [
        "orders[0].security: S0",
        "orders[3].quantity: CAP",
        "orders[4].lot_sise: TYPO",
        "orders[5].prices: SHORT",
        "orders[6].volatility_bps: CALM",
        "orders[7].urgency: KEEN",
        "orders[8].security: S0",
        "orders[9].security: Input should be ",
    ]


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"correlation": [[1, 0.9, 0.9], [0.9, 1, -0.9], [0.9, -0.9, 1]]}, "eigenvalue is -0.8"),
        ({"correlation": [[1, 0, 0], [0, 4, 0], [0, 0, 1]]}, "rows of S1 miss by up to 3"),
        ({"correlation": [[1, 0, 0.5], [0, 1, 0], [0.2, 0, 1]]}, "S0 and S2 miss by up to 0.3"),
        ({"correlation": [[1, 0, 0], [0, 1, 1.01], [0, 1.01, 1]]}, "between -1 and 1"),
        ({"correlation": [[1, 0], [0, 1]]}, "3 orders but 2 rows"),
        ({"factor_loadings": [[0.5], [0.1, 0.2], [0.3]]}, "rows of S1"),
        ({"factor_loadings": [[1.2], [0.1], [-2]]}, "S0 and S2 reach 4"),
        ({"factor_loadings": [[0]] * 3, "correlation": np.eye(3)}, "keep one"),
        ({"urgency": "low", "risk_aversion": 0}, "keep one"),
        ({"orders": []}, "at least 1"),
        ({"orders": [{}] * 2001}, "at most 2,000 orders"),
        ({"orders": [{"prices": [0] * 501}] * 2000}, "not 1,002,000"),
        ({"orders": [order("A", volatility_bps=None)], "urgency": "low"}, "volatility_bps"),
    ],
)
def test_a_refusal_says_how_far_off_it_is(fields, words):
    (fault,) = refusal(**{"orders": orders(3)} | fields)
    assert words in fault


@pytest.mark.parametrize("decimals", [2, 4])
def test_a_matrix_that_misses_by_rounding_is_mended_with_a_note(decimals):
    rounded = np.corrcoef(np.random.default_rng(1).normal(size=(60, 20))).round(decimals)
    assert np.linalg.eigvalsh(rounded)[0] < 0
    correlation, notes = correlation_of(Basket(orders=orders(60), correlation=rounded))
    assert np.abs(correlation.matrix() - rounded).max() < 2 * 10.0**-decimals
    assert np.linalg.eigvalsh(correlation.matrix())[0] > -1e-12
    assert "mended" in notes[0]


def test_a_true_matrix_is_kept_to_within_the_stated_error():
    given = np.corrcoef(np.random.default_rng(2).normal(size=(30, 50)))
    correlation, notes = correlation_of(Basket(orders=orders(30), correlation=pd.DataFrame(given)))
    assert np.linalg.norm(correlation.matrix() - given, 2) <= correlation.error < 1e-12
    assert not notes


def test_a_frame_goes_by_its_labels():
    names = ["S2", "other", "S0", "S1"]
    frame = pd.DataFrame(np.random.default_rng(3).normal(size=(9, 4)), columns=names).corr()
    wanted = frame.loc[["S0", "S1", "S2"], ["S0", "S1", "S2"]].to_numpy().tolist()
    assert Basket(orders=orders(3), correlation=frame).correlation == wanted
    loadings = pd.DataFrame({"market": [0.2, 0.9, 0, 0.1]}, names)
    assert Basket(orders=orders(3), factor_loadings=loadings).factor_loadings == [[0], [0.1], [0.2]]
    assert refusal(orders=orders(4), correlation=frame) == [
        "correlation: Its index lacks S3: label all the securities, or none"
    ]


def test_a_matrix_that_is_changed_in_place_is_read_again():
    basket = Basket(orders=orders(2), correlation=[[1, 0.5], [0.5, 1]])
    basket.correlation[0][1] = basket.correlation[1][0] = -0.25
    assert correlation_of(basket)[0].matrix()[0, 1] == pytest.approx(-0.25)


def test_a_request_may_stand_for_an_order_and_a_basket_survives_json():
    basket = Basket(**EXAMPLE | {"orders": [Request(**each) for each in EXAMPLE["orders"]]})
    assert Basket.model_validate_json(basket.model_dump_json()).model_dump() == basket.model_dump()
    result = solve_basket(basket)
    assert [sum(each.schedule) for each in result.orders] == [60_000, 20_000]
    assert result.lower_bound <= result.upper_bound
