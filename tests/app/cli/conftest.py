import json
import shlex
import signal

import pytest
from click.testing import CliRunner

from app.cli import main


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Run `blocksale` in a folder of its own, which holds these files."""
    monkeypatch.chdir(tmp_path)
    on_ctrl_c = signal.getsignal(signal.SIGINT)

    def command(line, encoding="utf-8", **files):
        for name, content in files.items():
            text = content if isinstance(content, str) else json.dumps(content, indent=1)
            (tmp_path / name).write_text(text, encoding)
        return CliRunner().invoke(main, shlex.split(line), catch_exceptions=False)

    yield command
    signal.signal(signal.SIGINT, on_ctrl_c)


@pytest.fixture
def request_of(command):
    """The request that `blocksale solve` makes of a file and flags."""

    def request_of(content, flags):
        outcome = command(f"solve input {flags} --save-request -", input=content)
        assert outcome.exit_code == 0, outcome.stderr
        return json.loads(outcome.stdout)

    return request_of
