"""Nobody else can read a job."""

import json
import re

import pytest

from tests.harness import eventually, running_service
from tests.samples import BASKET, SMALL

ANNA, BEN = "anna-s3cret", "ben-s3cret"
AS_BEN = {"Authorization": f"Bearer {BEN}"}


@pytest.fixture(scope="module")
def keyed():
    with running_service({"BLOCKSALE_API_KEYS": f"{ANNA}, {BEN}"}) as service:
        yield service


def v1_routes(service) -> list[tuple[str, str, dict]]:
    paths = service.client.get("/openapi.json").json()["paths"]
    routes = [(m, p, spec) for p in paths if p.startswith("/v1") for m, spec in paths[p].items()]
    assert {"/v1/jobs", "/v1/baskets/{id}", "/v1/forecasts"} <= {path for _, path, _ in routes}
    return routes


@pytest.mark.parametrize(
    "given", [b"", b"Bearer", b"Bearer anna", b"Basic anna-s3cret", b"\xff \xe9"]
)
def test_every_v1_route_needs_a_key(keyed, given):
    for method, path, spec in v1_routes(keyed):
        reply = keyed.client.request(method, path, headers={b"Authorization": given})
        assert (reply.status_code, reply.headers["www-authenticate"]) == (401, "Bearer")
        assert spec["security"] == [{"key": []}]


@pytest.mark.parametrize(("route", "sent"), [("/v1/jobs", SMALL), ("/v1/baskets", BASKET)])
def test_a_job_is_private_to_its_key(keyed, route, sent):
    job = keyed.solve(sent)
    for method, path, _ in v1_routes(keyed):
        if "{id}" in path:
            reply = keyed.client.request(method, path.format(id=job["id"]), headers=AS_BEN)
            assert reply.status_code == 404
    assert job["id"] not in keyed.client.get(route, headers=AS_BEN).text
    assert keyed.job(job["id"]) == job
    assert re.fullmatch("(basket-)?[0-9a-f]{32}", job["id"])


def test_an_idempotency_key_is_private_to_its_api_key(keyed):
    same = {"Idempotency-Key": "monday"}
    replies = [keyed.client.post("/v1/jobs", json=SMALL, headers=h) for h in (same, same | AS_BEN)]
    assert replies[0].json()["id"] != replies[1].json()["id"]


def test_logs_and_metrics_hold_no_secrets_and_the_store_no_keys(keyed):
    order = {"prices": [731.0625, 732.1875], "quantity": 918273645, "label": "falcon"}
    keyed.client.post("/v1/jobs", json={**order, "floor_prices": [731.5625, 1]})
    job_id = keyed.solve(order)["id"]

    def events() -> list[str]:
        return [json.loads(line)["event"] for line in keyed.output.splitlines() if job_id in line]

    eventually(lambda: set(events()) == {"job queued", "job started", "job ended"})
    public = keyed.output + keyed.client.get("/metrics").text
    assert not re.search(r"s3cret|731\.[05]625|918,?273,?645|falcon", public)
    stored = b"".join(path.read_bytes() for path in keyed.data_dir.rglob("*.aof"))
    assert b"falcon" in stored
    assert b"s3cret" not in stored


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://other.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
        {"Host": "other.example", "Origin": "http://other.example"},
        {"Host": "127.0.0.1.other.example"},
        {"Host": "[broken"},
    ],
    ids=str,
)
def test_without_keys_another_site_is_refused(service, headers):
    for method, path, _ in v1_routes(service):
        assert service.client.request(method, path, headers=headers).status_code == 403


@pytest.mark.parametrize("host", ["127.0.0.1:8000", "LOCALHOST:8000", "[::1]:8000"])
def test_without_keys_the_services_own_page_is_served(service, host):
    headers = {"Host": host, "Origin": f"http://{host}", "Sec-Fetch-Site": "same-origin"}
    assert service.client.get("/v1/jobs", headers=headers).status_code == 200


def test_a_service_without_keys_says_so_at_its_start(service, keyed):
    (warning,) = service.events("BLOCKSALE_API_KEYS is empty")
    assert "proxy" in warning["event"]
    assert keyed.events("BLOCKSALE_API_KEYS") == []


def test_a_host_name_can_be_allowed(lab):
    gateway = lab.gateway({"BLOCKSALE_ALLOWED_HOSTS": "Desk.example", "BLOCKSALE_API_KEYS": ""})
    assert gateway.client.get("/v1/jobs", headers={"Host": "desk.example:80"}).status_code == 200
