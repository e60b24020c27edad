"""What a connection may cost a gateway, with no key."""

import http.client
import json
import resource
import socket
from contextlib import ExitStack, suppress

import psutil
import pytest

from tests.harness import Lab, blocksale_after, eventually
from tests.samples import SMALL

START = b"GET /healthz HTTP/1.1\r\nHost: localhost\r\n"
CRAMPED = """
import resource, app.connections
app.connections.HEAD_SECONDS = 1
resource.setrlimit(resource.RLIMIT_NOFILE, (64, 200))
"""


@pytest.fixture(scope="module")
def gateway():
    with Lab() as lab:
        yield lab.gateway(command=blocksale_after(CRAMPED))


def connect(gateway) -> socket.socket:
    return socket.create_connection(("127.0.0.1", gateway.port), timeout=30)


def status_of(connection: socket.socket) -> int:
    reply = http.client.HTTPResponse(connection)
    reply.begin()
    document = json.load(reply)
    assert reply.status < 300 or document["status"] == reply.status
    return reply.status


@pytest.mark.parametrize(
    ("sent", "status"),
    [
        (START + b"a: b\r\n" * 150 + b"Cookie: " + b"c" * 60_000 + b"\r\n\r\n", 200),
        (START + b"a: b\r\n" * 50_000 + b"\r\n", 431),
        (START + (b"a: " + b"b" * 8000 + b"\r\n") * 9 + b"\r\n", 431),
        (START + b"a: " + b"b" * 10**6, 431),
        (b"GET /" + b"a" * 10**6, 431),
        (b"\x16\x03\x01\x02\x00", 400),
        (b"CONNECT / HTTP/1.1\r\n\r\n", 400),
        (START, 408),
    ],
    ids=["large", "lines", "bytes", "endless line", "endless path", "TLS", "tunnel", "half sent"],
)
def test_a_head_is_bounded_in_size_and_time(gateway, sent, status):
    with connect(gateway) as connection:
        connection.sendall(sent)
        assert status_of(connection) == status


@pytest.mark.parametrize(
    ("start", "flood"),
    [
        (START, b"a: " + b"b" * 8000 + b"\r\n"),
        (b"POST /v1/jobs HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n0\r\na: ", b"b"),
        (b"", START + b"\r\n"),
    ],
    ids=["headers", "trailer", "requests"],
)
def test_a_flood_takes_no_memory(gateway, start, flood):
    process = psutil.Process(gateway.process.pid)
    before = peak = process.memory_info().rss
    with connect(gateway) as connection, suppress(ConnectionError):
        connection.sendall(start)
        for _ in range(64):
            connection.sendall(flood * (2**20 // len(flood)))
            peak = max(peak, process.memory_info().rss)
    assert peak - before < 16 << 20
    assert gateway.client.get("/healthz").is_success


@pytest.mark.parametrize("sent", [b"", b"\r\n"], ids=["nothing", "blank line"])
def test_a_connection_that_asks_nothing_is_closed(gateway, sent):
    with connect(gateway) as connection:
        connection.sendall(sent)
        assert connection.recv(1) == b""


def test_the_deadline_is_for_each_head_and_not_for_a_long_poll(gateway):
    poll = f"GET /v1/jobs/{gateway.submit(SMALL)}?wait=1.3 HTTP/1.1\r\n\r\n"
    with connect(gateway) as connection:
        connection.sendall(poll.encode())
        assert status_of(connection) == 200
        connection.sendall(START)
        assert status_of(connection) == 408


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="It reads another process's limit")
def test_a_low_limit_on_files_is_raised_and_told_and_no_poll_is_dropped(gateway):
    assert resource.prlimit(gateway.process.pid, resource.RLIMIT_NOFILE) == (200, 200)
    assert gateway.events("The limit of 200 open files")
    job_id = gateway.submit(SMALL)
    with ExitStack() as stack:
        polls = []
        for _ in range(250):
            polls.append(stack.enter_context(connect(gateway)))
            polls[-1].sendall(f"GET /v1/jobs/{job_id}?wait=2 HTTP/1.1\r\n\r\n".encode())
        assert set(map(status_of, polls)) == {200, 503}
    assert "OpenFileLimit" in [line["cause"] for line in gateway.events("answered 503")]
    eventually(lambda: gateway.client.get("/healthz").is_success)


OFFER = b"Connection: Upgrade, HTTP2-Settings\r\nUpgrade: h2c\r\nHTTP2-Settings: AAMAAABk\r\n"
BODY = json.dumps(SMALL).encode()
FRAMINGS = {
    "sized": b"Content-Length: %d\r\n\r\n%s" % (len(BODY), BODY),
    "chunked": b"Transfer-Encoding: chunked\r\n\r\n%x\r\n%s\r\n0\r\n\r\n" % (len(BODY), BODY),
}


@pytest.mark.parametrize("framing", FRAMINGS)
def test_an_offer_to_upgrade_is_ignored_wherever_the_request_is_cut(gateway, framing):
    request = b"POST /v1/jobs HTTP/1.1\r\n" + OFFER + FRAMINGS[framing]
    body_start = request.index(b"\r\n\r\n") + 4
    with connect(gateway) as connection:
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        for cut in (0, 60, body_start - 1, body_start, body_start + 9):
            connection.sendall(request[:cut])
            gateway.client.get("/healthz")  # by its answer, the first part has been read
            connection.sendall(request[cut:])
            assert status_of(connection) == 202


@pytest.mark.parametrize("last", [b"HTTP/1.1\r\nConnection: close", b"HTTP/1.0"])
def test_offers_may_be_sent_ahead_of_replies_and_in_the_last_request(gateway, last):
    requests = [b"POST /v1/jobs HTTP/1.1\r\n" + OFFER + framing for framing in FRAMINGS.values()]
    requests.append(b"POST /v1/jobs %s\r\n%s%s" % (last, OFFER, FRAMINGS["sized"]))
    with connect(gateway) as connection, connection.makefile("rb") as replies:
        connection.sendall(b"".join(requests))
        assert replies.read().count(b"HTTP/1.1 202") == 3
