"""The schema's examples are what the service really takes and gives."""

import json

import pytest

from app.example_requests import EXAMPLE_REQUESTS
from app.openapi import EXAMPLE_REPLIES
from tests.app.openapi.recording import operations, record

RECORDED = json.loads(EXAMPLE_REPLIES.read_text())
CHANGEABLE = {"id", "created_at", "started_at", "finished_at", "seconds", "next_cursor"}
WORDING = {"notes", "warnings", "detail", "message"}


def figures(value, path=""):
    """Every value by its path, but only the type of one that differs by the run or is prose."""
    if path.rpartition("/")[2] in CHANGEABLE | WORDING:
        yield path, type(value).__name__
    elif isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from figures(item, f"{path}/{key}")
    else:
        yield path, value


def test_the_recorded_replies_are_still_given(lab):
    now = {
        path: pytest.approx(value, rel=1e-6, abs=1e-6) if isinstance(value, float) else value
        for path, value in figures(record(lab))
    }
    assert dict(figures(RECORDED)) == now, "If the change is meant, run: make examples"


def test_every_example_request_was_proved():
    jobs = RECORDED["submit_job"]["200"]
    assert [name for name in jobs if jobs[name]["result"]["optimal"]] == list(EXAMPLE_REQUESTS)


def test_every_reply_has_an_example(schema):
    examples = {
        (operation, status): media.get("examples")
        for operation, (_, _, spec) in operations(schema).items()
        for status, reply in spec["responses"].items()
        for media in reply.get("content", {}).values()
    }
    assert [reply for reply, shown in examples.items() if not shown] == []
    assert examples["submit_job", "202"]["Queued"]["value"]["status"] == "queued"
