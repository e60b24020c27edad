from dataclasses import dataclass

import pytest

from tests.harness import Lab, Program, Service, Valkey


@dataclass
class Cluster:
    """A gateway, a worker and an external server, each of which a test may kill."""

    valkey: Valkey
    gateway: Service
    worker: Program


@pytest.fixture
def cluster(lab: Lab) -> Cluster:
    valkey = lab.valkey()
    env = {"BLOCKSALE_REDIS_URL": valkey.url, "BLOCKSALE_WORKERS": "2"}
    cluster = Cluster(valkey, lab.serve(env), lab.worker(env))
    cluster.gateway.wait_until_ready()
    return cluster
