import gc
from collections.abc import Iterator

import pytest

from tests.harness import Lab, Service, running_service

pytest_plugins = ["tests.proof_guard"]


def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    """The longest test and those that wait go first, and the library's fill the cores last."""
    items.sort(key=lambda item: not item.nodeid.startswith("tests/worker/"))
    items.sort(key=lambda item: not item.nodeid.startswith("tests/app/openapi/test_schema.py"))
    items.sort(key=lambda item: item.nodeid.startswith("tests/blocksale/"))


def pytest_collection_finish() -> None:
    gc.freeze()  # so that no collection walks the libraries again


@pytest.fixture(scope="session")
def service() -> Iterator[Service]:
    """A real `blocksale serve` with its embedded stack. Tests share it: leave no job running."""
    with running_service({"BLOCKSALE_WORKERS": "2"}) as service:
        yield service


@pytest.fixture
def lab() -> Iterator[Lab]:
    """For a test that starts, and perhaps kills, processes of its own."""
    with Lab() as lab:
        yield lab
