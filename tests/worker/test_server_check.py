"""A server that could never hold the jobs is refused at the start, by name."""

import socketserver
import threading

import pytest
import redis

from tests.harness import START_SECONDS, eventually, free_port
from worker.embedded.valkey_program import valkey_program
from worker.jobs.claims import Claims
from worker.jobs.reconciler import Reconciler
from worker.settings import StartupError


def refusal(url):
    claims = Claims(url)
    with claims.redis, pytest.raises(StartupError) as raised:
        Reconciler(claims).check_server()
    return str(raised.value)


def test_a_cluster_stops_a_gateway_and_a_worker(lab):
    node = lab.valkey("--cluster-enabled", "yes", "--cluster-port", str(free_port()))
    env = {"BLOCKSALE_REDIS_URL": node.url}
    for program in (lab.serve(env), lab.worker(env)):
        assert program.process.wait(START_SECONDS) == 1
        assert "names a node of a cluster" in program.output
    assert "a node of a cluster" in refusal(node.url.replace("/0", "/1"))


def test_a_sentinel_is_named(lab):
    port = free_port()
    (lab.folder / "sentinel.conf").write_text(f"bind 127.0.0.1\nport {port}\n")
    lab.run([str(valkey_program().path), "sentinel.conf", "--sentinel"])
    with redis.Redis("127.0.0.1", port) as sentinel:
        eventually(sentinel.ping)
    for query in ("", "/1", "?protocol=3"):
        assert "names a Sentinel" in refusal(f"redis://127.0.0.1:{port}{query}")


def test_an_option_that_the_server_rejects_is_told(lab):
    url = lab.valkey().url
    assert "DB index is out of range" in refusal(url.replace("/0", "/99"))
    assert "cannot contain spaces" in refusal(f"{url}?client_name=my+desk")


class OldRedis(socketserver.StreamRequestHandler):
    """Has no script of Redis 7, and answers HELLO as its server says."""

    def handle(self):
        while count := self.rfile.readline():
            words = [
                self.rfile.read(int(self.rfile.readline()[1:]) + 2) for _ in range(int(count[1:]))
            ]
            self.wfile.write(self.server.hello if words[0] == b"HELLO\r\n" else b"-ERR no such\r\n")


@pytest.mark.parametrize(
    ("hello", "named"),
    [
        (b"*4\r\n+version\r\n+6.2.6\r\n+mode\r\n+standalone\r\n", "names Redis 6.2.6"),
        (b"-ERR unknown command\r\n", "Redis 7 or later"),
    ],
)
def test_an_old_redis_is_named(hello, named):
    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), OldRedis) as server:
        server.hello = hello
        server.daemon_threads = True
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        told = refusal(f"redis://127.0.0.1:{server.server_address[1]}")
        server.shutdown()
    assert named in told
