"""The service's reading of the form, without a browser."""

import pytest
from pydantic import ValidationError

from app.workbench.form import Form, query_of, request_of, rest_of_plan
from blocksale import Request, forecast
from blocksale.schema.amendments import amended
from blocksale.schema.errors import faults
from tests.app.page.desk import HISTORY
from tests.samples import BASKET, SMALL


def test_a_plan_of_several_days_is_compared_with_shorter_ones_and_can_be_re_planned():
    market = forecast(HISTORY.encode(), quantity=200_000, step_minutes=130, horizon_days=3)
    request = request_of(Form(kind="history", values={"quantity": "200k"}, request=market.request))
    assert request["options"] == {"frontier": 12, "horizons": [3, 6, 9]}

    rest = {"now": "2025-05-20 11:40", "done": "50%"}
    on_page = Request(**rest_of_plan(Request(**request).model_dump_json().encode(), rest, {}).root)
    for each in (on_page, amended(Request, request, rest)):
        assert (len(each.prices), each.quantity, each.options.horizons) == (5, 100_000, None)


def test_a_typed_limit_replaces_those_of_a_linked_baskets_orders():
    request = request_of(Form(kind="basket", values={"lot_size": "500"}, request=BASKET))
    assert [order["lot_size"] for order in request["orders"]] == [500, 500]


@pytest.mark.parametrize(
    ("read", "kind", "values", "field"),
    [
        (query_of, "history", {"window": "2025-05-19 10:00-12:00"}, "window"),
        (query_of, "history", {"horizons": "1, two"}, "horizons"),
        (request_of, "job", {"quantity": "8%"}, "quantity"),
        (request_of, "job", {"quantity": "10", "horizon_days": "auto"}, "horizon_days"),
        (request_of, "job", {"quantity": "10", "urgency": "custom"}, "confidence"),
    ],
)
def test_what_cannot_be_honoured_is_refused_at_its_field(read, kind, values, field):
    with pytest.raises(ValidationError) as refusal:
        read(Form(kind=kind, values=values, request=SMALL))
    assert faults(refusal.value.errors())[0].field == field


def test_the_workbench_is_as_private_as_the_api(service):
    job = service.solve(SMALL)["id"]
    reply = service.client.get(f"/workbench/steps/{job}")
    assert reply.headers["cache-control"] == "no-store"
    foreign = {"Origin": "https://elsewhere.example"}
    assert service.client.get(reply.url, headers=foreign).status_code == 403
