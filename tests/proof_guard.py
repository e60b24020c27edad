"""A proof that fails its own checks fails the test, unless the test asks for `broken_proofs`."""

import logging
from collections.abc import Iterator
from logging.handlers import BufferingHandler

import pytest


@pytest.fixture
def broken_proofs(no_broken_proof: list[logging.LogRecord]) -> Iterator[list[logging.LogRecord]]:
    """The log's records, for a test that breaks a proof on purpose."""
    yield no_broken_proof
    no_broken_proof.clear()


@pytest.fixture(autouse=True)
def no_broken_proof() -> Iterator[list[logging.LogRecord]]:
    logger, handler = logging.getLogger("blocksale.proof"), BufferingHandler(capacity=10**9)
    logger.addHandler(handler)
    yield handler.buffer
    logger.removeHandler(handler)
    assert not [record.getMessage() for record in handler.buffer]
