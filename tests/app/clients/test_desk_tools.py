"""Real clients that offer to upgrade to HTTP/2 can submit, poll and upload."""

import json
import subprocess
from pathlib import Path

from blocksale import forecast
from tests.harness import installed
from tests.samples import SMALL

HISTORY = Path(__file__).parents[3] / "examples/history.csv"
ORDER = json.dumps(SMALL | {"max_per_step": [20_000, 30_000, 0]})


def replies(*command):
    output = subprocess.check_output(command, timeout=120)
    return [json.loads(line) for line in output.splitlines()]


def assert_served(submitted, polled, *uploads):
    assert (polled["id"], polled["result"]["schedule"]) == (submitted["id"], [20000, 30000, 0])
    expected = forecast(HISTORY, quantity=5000).request
    assert [upload["request"] for upload in uploads] == [expected] * 2


def test_curl_with_http2(service):
    curl = ["--http2", "--silent", "--noproxy", "*", "--write-out", r"\n"]
    (submitted,) = replies(installed("curl"), *curl, f"{service.url}/v1/jobs", "--data", ORDER)
    upload = [*curl, f"{service.url}/v1/forecasts?quantity=5000"]
    on_one_connection = replies(
        *(installed("curl"), *curl, f"{service.url}/v1/jobs/{submitted['id']}?wait=50"),
        *("--next", *upload, "--form", f"file=@{HISTORY}"),
        *("--next", *upload, "--data-binary", f"@{HISTORY}", "-H", "Transfer-Encoding: chunked"),
    )
    assert_served(submitted, *on_one_connection)


def test_javas_own_client(service):
    java = Path(installed("javac")).with_name("java")  # a runtime alone cannot run a source file
    source = Path(__file__).with_name("DeskTool.java")
    assert_served(*replies(java, "-XX:TieredStopAtLevel=1", source, service.url, ORDER, HISTORY))
