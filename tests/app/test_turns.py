"""Large calls wait for a turn, and small ones do not."""

import http.client
import select
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from tests.harness import Lab, blocksale_after, eventually
from tests.samples import SMALL, UNPROVED

STEPS = 30_000
LARGE = {"prices": [100.125] * STEPS, "quantity": 10**11, "timestamps": ["9" * 64] * STEPS}
ANNA, BEN = ({"Authorization": f"Bearer {key}"} for key in ("anna", "ben"))
# A CSV is not made while the file "hold" exists, so that a test can look at the calls behind it.
HELD = """
import os, time, app.routes.downloads, app.turns
app.turns._MOST_UNSENT_BYTES = 4 << 20
table = app.routes.downloads.schedule_csv
def held(request, result):
    while os.path.exists("hold") and len(request.prices) > 1000:
        time.sleep(0.01)
    return table(request, result)
app.routes.downloads.schedule_csv = held
"""


@pytest.fixture(scope="module")
def stack():
    with Lab() as lab:
        valkey = lab.valkey()
        env = {"BLOCKSALE_REDIS_URL": valkey.url, "BLOCKSALE_API_KEYS": "anna,ben"}
        lab.worker(env | {"BLOCKSALE_WORKERS": "1"})
        gateway = lab.gateway(env, blocksale_after(HELD))
        job = gateway.solve(LARGE | UNPROVED)
        yield gateway, f"/v1/jobs/{job['id']}", valkey.client, lab.folder / "hold"


@pytest.fixture
def ask():
    """Sends a call on a connection of its own, which stays open until the test ends."""
    with ExitStack() as connections:

        def send(gateway, path: str, body: bytes | None = None) -> http.client.HTTPConnection:
            connection = http.client.HTTPConnection("127.0.0.1", gateway.port, timeout=60)
            connections.callback(connection.close)
            connection.request("POST" if body else "GET", path, body, ANNA)
            return connection

        yield send


def test_large_calls_load_nothing_while_they_wait_and_other_calls_pass_them(stack, ask):
    gateway, path, store, hold = stack
    small, size = gateway.solve(SMALL), store.hstrlen(f"blocksale:job:{path[-32:]}", "request")
    before = store.info()["total_net_output_bytes"]

    def loaded() -> int:
        return store.info()["total_net_output_bytes"] - before

    hold.touch()
    try:
        calls = [ask(gateway, f"{path}/schedule.csv") for _ in range(60)]
        eventually(lambda: loaded() > size)
        calls += [ask(gateway, path), ask(gateway, f"{path}/request")]
        calls += [
            ask(gateway, f"/v1/{to}", b"1\n") for to in ("price-files", "forecasts?quantity=1")
        ]
        ask(gateway, "/healthz").getresponse()  # connections are taken in order

        evaluation = {**SMALL, "schedule": [1, 2, 3]}
        for key in (ANNA, BEN):
            assert gateway.client.post("/v1/evaluations", json=evaluation, headers=key).is_success
        assert gateway.client.get(f"/v1/jobs/{small['id']}/schedule.csv").is_success
        assert gateway.client.post("/v1/price-files", content="1\n2\n", headers=BEN).is_success
        assert select.select([call.sock for call in calls], [], [], 0)[0] == []
        assert loaded() < 2 * size
        for call in calls[:60]:
            call.close()
    finally:
        hold.unlink()
    assert [call.getresponse().status for call in calls[60:]] == [200, 200, 200, 422]
    assert loaded() < 5 * size  # nothing for the downloads that were given up


def test_three_hundred_reads_of_a_large_result_all_succeed(stack, ask):
    gateway, path, _, _ = stack
    expected = gateway.client.get(path).content
    calls = [ask(gateway, path) for _ in range(300)]
    with ThreadPoolExecutor(300) as threads:
        assert all(threads.map(lambda call: call.getresponse().read() == expected, calls))


def test_unread_replies_stop_their_keys_large_calls_alone(stack):
    gateway, path, _, _ = stack
    unread = []

    def is_refused() -> bool:
        """The kernel takes some megabytes of each connection, so each asks several times."""
        unread.append(socket.create_connection(("127.0.0.1", gateway.port)))
        unread[-1].sendall(
            f"GET {path}/request HTTP/1.1\r\nAuthorization: Bearer anna\r\n\r\n".encode() * 4
        )
        return gateway.client.get(f"{path}/request").status_code == 429

    eventually(is_refused, 30)
    assert gateway.client.post("/v1/price-files", content="1\n2\n", headers=BEN).is_success
    for connection in unread:
        connection.close()
    eventually(lambda: gateway.client.get(path).is_success)
