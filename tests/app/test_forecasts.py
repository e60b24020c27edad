"""`POST /v1/forecasts`, on a real server."""

import numpy as np
import pytest

from blocksale import forecast
from blocksale.simulation import simulate_history

HISTORY = simulate_history().encode()


@pytest.mark.parametrize(
    "sent", [{"content": HISTORY}, {"files": {"file": HISTORY}}], ids=["body", "upload"]
)
def test_the_route_gives_what_the_library_gives(service, sent):
    options = {"quantity": 440_000, "already_done": 60_000, "now": "12:30", "date": "2025-05-20"}
    reply = service.client.post("/v1/forecasts", params=options, **sent)
    assert reply.json() == forecast(HISTORY, **options).model_dump(mode="json")


@pytest.mark.parametrize("size", [{"quantity": "60%"}, {"value": 2e8}], ids=str)
def test_the_route_takes_a_calendar_a_size_and_a_model(service, size):
    options = {"exchange": "NYSE", "horizon_days": "auto", "impact_model": "auto", **size}
    options |= {"step_minutes": 130, "impact_scale": 0.5, "bar_times": "start"}
    made = service.client.post("/v1/forecasts", params=options, content=HISTORY).json()
    assert made == forecast(HISTORY, **options).model_dump(mode="json")
    assert (made["exchange"], made["impact_model"]) == ("XNYS", "square_root")


def test_a_year_of_minute_bars_with_extended_hours_is_taken(service):
    days = np.busday_offset("2024-05-20", np.arange(250))
    times = (days[:, None] + np.arange(4 * 60, 20 * 60).astype("m8[m]")).ravel()
    prices = 50 * np.exp(np.random.default_rng(0).normal(0, 3e-4, times.size).cumsum())
    volumes = np.tile(np.repeat([100, 9000, 100], [330, 390, 240]), days.size)
    rows = map("{},{:.2f},{}\n".format, times.astype(str), prices, volumes)
    history = "time,close,volume\n" + "".join(rows)
    reply = service.client.post("/v1/forecasts?quantity=100000", content=history)
    made = reply.raise_for_status().json()
    assert (made["days_used"], made["start"], made["end"]) == (20, "09:30", "16:00")


@pytest.mark.parametrize("side", ["sell", "buy"])
def test_a_job_takes_the_request_as_it_is(service, side):
    query = {"quantity": 500_000, "side": side}
    request = service.client.post("/v1/forecasts", params=query, content=HISTORY).json()["request"]
    result = service.solve(request)["result"]
    assert result["gap"] <= 1e-9
    along_the_volume = [500_000 * volume / sum(request["volumes"]) for volume in request["volumes"]]
    # Each trade bears its own lasting impact, which evens the largest ones out a little.
    assert result["schedule"] == pytest.approx(along_the_volume, rel=0.1)


@pytest.mark.parametrize(
    ("query", "content", "field"),
    [
        ({}, HISTORY, "quantity"),
        ({"quantity": 10**9}, HISTORY, "quantity"),
        ({"quantity": 100, "start": "half past"}, HISTORY, "start"),
        ({"quantity": 100, "timezone": "Mars"}, HISTORY, "timezone"),
        ({"quantity": 100, "horizon": 2}, HISTORY, "horizon"),
        ({"quantity": 100, "price_column": "Bid"}, HISTORY, "price_column"),
        ({"quantity": 100}, HISTORY[:300], "file"),
    ],
    ids=range(7),
)
def test_a_refusal_names_what_to_mend(service, query, content, field):
    reply = service.client.post("/v1/forecasts", params=query, content=content)
    assert (reply.status_code, reply.json()["errors"][0]["field"]) == (422, field)
