"""The output that the README and the desk guide quote is what the command above it prints."""

import re
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

from app.cli import main

ROOT = Path(__file__).parents[1]
QUOTED = re.compile(r"```sh\n(blocksale [^`]+)```\n\n```text\n([^`]+)```")


def run(command):
    return CliRunner().invoke(main, shlex.split(command)[1:], catch_exceptions=False)


@pytest.mark.parametrize("page", ["README.md", "docs/desk-guide.md"])
def test_quoted_lines_are_printed(page, tmp_path, monkeypatch):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    examples = QUOTED.findall((ROOT / page).read_text())
    assert examples
    for commands, quoted in examples:
        lines = commands.replace("\\\n", "").splitlines()
        outcomes = [run(line) for line in lines]
        failed = [outcome.exit_code != 0 for outcome in outcomes]
        last_is_refused = quoted.startswith("Error:")
        assert failed == [False] * len(lines[1:]) + [last_is_refused], commands
        for line in quoted.splitlines():
            assert line.removesuffix("...") in outcomes[-1].output, commands
