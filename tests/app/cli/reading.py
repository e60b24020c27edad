"""Reading what a command printed."""


def rows(outcome):
    """The summary's texts by their names."""
    assert outcome.exit_code == 0, outcome.stderr
    return {line[:15].strip(): line[15:] for line in outcome.stdout.splitlines()}


def error(outcome):
    """The one line that a refused command prints besides its notes."""
    assert (outcome.exit_code > 0, outcome.stdout) == (True, "")
    (line,) = (
        line for line in outcome.stderr.splitlines() if not line.startswith(("Note: ", "Warning: "))
    )
    return line
