"""Notes and refusals, reworded from the API's fields to the command's flags."""

import re
import shutil
import sys
import textwrap
from collections.abc import Iterable

import click

# Quoted text is the user's own. A name of one word is a field only after a verb.
_NAMES = re.compile(
    r"""(?<!\w)'[^']*'(?!\w)|"[^"]*"|(?P<verb>\b(?:[Ss]et|[Cc]hange) )?"""
    r"(?<![\w-])(?P<name>[a-z]+(?:[_.][a-z]+)*)\b(?!\[)(?P<choice> to true or false)?"
)
# The flags that set a field of a field, by that field's path.
NESTED = {
    "penalty.exponent": "exponent",
    "penalty.threshold": "threshold",
    "options.time_limit": "time_limit",
    "options.gap": "gap",
    "options.frontier": "frontier",
    "temporary_impact.bps": "temporary_bps",
    "temporary_impact.participation": "temporary_participation",
    "temporary_impact.shares": "temporary_shares",
    "temporary_impact.exponent": "temporary_exponent",
}


def flag(name: str) -> str:
    return "--day-first or --month-first" if name == "day_first" else "--" + name.replace("_", "-")


def naming_flags(text: str) -> str:
    offered = {each.name for each in click.get_current_context().command.params}

    def reword(found: re.Match[str]) -> str:
        written = found["name"] or ""
        name = NESTED.get(written, written)
        if name in offered and (found["verb"] or not written.isalpha()):
            return (found["verb"] or "") + flag(name)
        return found[0]

    return _NAMES.sub(reword, text)


def refusal(text: str) -> click.ClickException:
    return click.ClickException(naming_flags(text))


def tell(notes: Iterable[str], kind: str = "Note") -> None:
    """To standard error, where no choice of output and no later refusal can lose them."""
    for note in notes:
        line = f"{kind}: {naming_flags(note)}"
        if sys.stderr.isatty():
            width = min(shutil.get_terminal_size().columns, 100)
            line = textwrap.fill(line, width, subsequent_indent="  ", break_on_hyphens=False)
        click.echo(line, err=True)
