import signal
from collections.abc import Iterator
from dataclasses import dataclass

import pytest

from tests.harness import Lab, Program, Service, Valkey, eventually

SOLVERS = 3


@dataclass
class Cluster:
    """A gateway, a worker and an external server, each of which a test may kill."""

    valkey: Valkey
    gateway: Service
    worker: Program

    def reset(self) -> None:
        """Bring back what a test killed, and empty the store."""
        for program in (self.valkey, self.gateway, self.worker):
            program.revive()
        self.valkey.process.send_signal(signal.SIGCONT)
        eventually(self.valkey.client.flushall)
        self.gateway.wait_until_ready()
        eventually(lambda: self.valkey.client.info()["blocked_clients"] == SOLVERS)
        for program in (self.gateway, self.worker):
            program.forget_output()


@pytest.fixture(scope="session")
def shared_cluster() -> Iterator[Cluster]:
    with Lab() as lab:
        valkey = lab.valkey()
        env = {"BLOCKSALE_REDIS_URL": valkey.url, "BLOCKSALE_WORKERS": str(SOLVERS - 1)}
        yield Cluster(valkey, lab.serve(env), lab.worker(env))


@pytest.fixture
def cluster(shared_cluster: Cluster) -> Cluster:
    shared_cluster.reset()
    return shared_cluster
