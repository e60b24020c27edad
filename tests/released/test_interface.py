"""Whatever a release offered is still offered, and its requests get the same answers."""

import json
from pathlib import Path

import pytest

from tests.released.interface import FORECASTS, REQUESTS, answer, facts, forecast

# 1.0.0 is commit ee4f894. 1.1.0 is commit c35c364, which reports itself as 1.0.0 too.
RELEASES = {
    path.stem: json.loads(path.read_text()) for path in sorted(Path(__file__).parent.glob("*.json"))
}


def each_of(kind):
    """Every release, with the place of each thing of this kind that it pinned."""
    return [
        (version, index)
        for version, release in RELEASES.items()
        for index in range(len(release.get(kind, [])))
    ]


@pytest.fixture(scope="module")
def offered(service):
    return facts(service)


@pytest.mark.parametrize("version", RELEASES)
@pytest.mark.parametrize("part", ["routes", "flags", "settings", "library", "csv"])
def test_nothing_that_was_offered_is_gone(offered, version, part):
    pinned = RELEASES[version]["facts"][part]
    assert pinned
    assert sorted(set(pinned) - set(offered[part])) == []


def assert_holds(now, then, path="result"):
    if isinstance(then, dict):
        for name, value in then.items():
            assert_holds(now[name], value, f"{path}.{name}")
    elif isinstance(then, float):
        assert now == pytest.approx(then, rel=1e-11, abs=1e-9), path
    else:
        assert now == then, path


@pytest.mark.parametrize(("version", "index"), each_of("answers"))
def test_a_request_gets_the_answer_that_it_got(version, index):
    assert_holds(answer(REQUESTS[index]), RELEASES[version]["answers"][index])


@pytest.mark.parametrize(("version", "index"), each_of("forecasts"))
def test_a_history_gets_the_forecast_that_it_got(version, index):
    assert_holds(forecast(FORECASTS[index]), RELEASES[version]["forecasts"][index], "forecast")
