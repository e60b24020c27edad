"""Notes and refusals, reworded from the API's fields to the running command's flags."""

import shutil
import sys
import textwrap
from collections.abc import Iterable

import click

from blocksale.schema.wording import reworded


def flags_by_field() -> dict[str, str]:
    options = click.get_current_context().command.params
    return {
        getattr(each, "field", each.name): " or ".join([*longs, *each.secondary_opts])
        for each in options
        if (longs := [name for name in each.opts if name.startswith("--")][:1])
    }


def flag(field: str) -> str:
    """The field's own name, if the command has no flag for it."""
    return flags_by_field().get(field, field)


def naming_flags(text: str) -> str:
    return reworded(text, flags_by_field())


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
