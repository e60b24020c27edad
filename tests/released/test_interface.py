"""Whatever a release offered is still offered, and its requests get the same answers."""

import json
from pathlib import Path

import pytest

from tests.released.interface import REQUESTS, answer, facts

RELEASE = json.loads(Path(__file__).with_name("1.0.0.json").read_text())


@pytest.fixture(scope="module")
def offered(service):
    return facts(service)


@pytest.mark.parametrize("part", RELEASE["facts"])
def test_nothing_that_was_offered_is_gone(offered, part):
    assert RELEASE["facts"][part]
    assert sorted(set(RELEASE["facts"][part]) - set(offered[part])) == []


def assert_holds(now, then, path="result"):
    if isinstance(then, dict):
        for name, value in then.items():
            assert_holds(now[name], value, f"{path}.{name}")
    elif isinstance(then, float):
        assert now == pytest.approx(then, rel=1e-11, abs=1e-9), path
    else:
        assert now == then, path


@pytest.mark.parametrize("index", range(len(REQUESTS)))
def test_a_request_gets_the_answer_that_it_got(index):
    assert_holds(answer(REQUESTS[index]), RELEASE["answers"][index])
