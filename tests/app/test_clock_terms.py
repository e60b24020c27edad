"""A window, blackouts and milestones over HTTP, and the trades for an order system."""

import pytest

from tests.clock_cases import CASES, DAY


@pytest.mark.parametrize(("order", "terms", "schedule"), CASES)
def test_a_job_keeps_to_the_clock_and_gives_its_terms_back(service, order, terms, schedule):
    job = service.client.post("/v1/jobs?wait=30", json=order | terms).json()
    assert job["result"]["schedule"] == schedule
    request = service.client.get(f"/v1/jobs/{job['id']}/request").json()
    assert {name: request[name] for name in terms} == terms


def test_a_job_keeps_its_source_and_hands_over_its_trades(service):
    source = {"timezone": "America/New_York", "notes": ["Doubtful."], "warnings": ["Doubtful."]}
    order = DAY | {"security": "=ACME", "source": source, "window": "11:30-13:00"}
    job = service.client.post("/v1/jobs?wait=30", json=order).json()
    assert job["result"]["warnings"] == ["Doubtful."]
    kept = service.client.get(f"/v1/jobs/{job['id']}/request").json()["source"]
    assert kept | source == kept
    header, first, *rest = service.client.get(f"/v1/jobs/{job['id']}/orders.csv").text.splitlines()
    assert (header, len(rest)) == ("security,side,start,end,shares", 2)
    assert first == '"\'=ACME","sell","2026-03-24T11:30:00-04:00","2026-03-24T12:00:00-04:00",400'
