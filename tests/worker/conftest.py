import signal
from collections.abc import Iterator
from dataclasses import dataclass

import pytest

from tests.harness import Lab, Program, Service, Valkey, blocksale_after, eventually

SOLVERS = 3
# A long job is there to be running, so it need not hold a core that other tests could use.
DOZING = """
import time
from blocksale.run import Run
check = Run.check
def dozing(run, *arguments):
    time.sleep(0.05 * (run.schedule.size >= 3000))
    check(run, *arguments)
Run.check = dozing
"""


@dataclass
class Cluster:
    """A gateway, a worker and an external server, each of which a test may kill."""

    valkey: Valkey
    gateway: Service
    worker: Program

    def reset(self) -> None:
        """Bring back what a test killed."""
        for program in (self.gateway, self.worker):
            program.revive()
        self.gateway.wait_until_ready()
        eventually(lambda: self.valkey.client.info()["blocked_clients"] == SOLVERS)
        for program in (self.gateway, self.worker):
            program.forget_output()

    def empty(self) -> None:
        """This also stops the long jobs that a test left."""
        self.valkey.revive()
        self.valkey.process.send_signal(signal.SIGCONT)
        eventually(self.valkey.client.flushall)


@pytest.fixture(scope="session")
def shared_cluster() -> Iterator[Cluster]:
    with Lab() as lab:
        valkey = lab.valkey()
        env = {"BLOCKSALE_REDIS_URL": valkey.url, "BLOCKSALE_WORKERS": str(SOLVERS - 1)}
        yield Cluster(valkey, lab.serve(env), lab.worker(env, blocksale_after(DOZING)))


@pytest.fixture
def cluster(shared_cluster: Cluster) -> Iterator[Cluster]:
    shared_cluster.reset()
    yield shared_cluster
    shared_cluster.empty()
