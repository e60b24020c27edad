import json
import subprocess
import sys

PROGRAM = """
import logging
from worker.logs import configure_logs, log

configure_logs()
try:
    raise ValueError(700 + 31.0625)
except ValueError as error:
    log.error("ours", exc_info=error)
    logging.getLogger("library").exception("theirs")
"""


def test_an_exception_is_logged_without_its_message():
    output = subprocess.run([sys.executable, "-c", PROGRAM], capture_output=True, text=True).stderr
    lines = [json.loads(line) for line in output.splitlines()]
    assert [line["event"] for line in lines] == ["ours", "theirs"]
    assert all(line["exception"].endswith("ValueError") for line in lines)
    assert "731.0625" not in output
