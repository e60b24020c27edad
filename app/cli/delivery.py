"""From a request to what the user asked for: the summary, the result, and files."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from app.cli.flags import Fields
from app.cli.messages import flag, tell
from app.cli.search import search
from app.schedule_csv import orders_csv, schedule_csv
from blocksale.kinds import AnyRequest
from blocksale.schema.source import Source

_INTERRUPTED = 130  # what shells expect after Ctrl-C
_PRINT = Path("-")


@dataclass(frozen=True)
class Delivery:
    url: str | None = None
    as_json: bool = False
    notes: bool = False
    csv: Path | None = None
    orders: Path | None = None
    report: Path | None = None
    save_request: Path | None = None

    @property
    def _files(self) -> dict[str, Path]:
        return {flag(name): path for name, path in vars(self).items() if isinstance(path, Path)}

    def check(self, *sources: Path) -> None:
        """Before the work, so that none is wasted and no file is lost."""
        printing = ["--json"] * self.as_json
        taken: dict[Path, str] = {}
        for name, path in self._files.items():
            if path == _PRINT:
                printing.append(f"{name} -")
            elif not path.parent.is_dir():
                raise click.ClickException(f"{name}: there is no folder {str(path.parent)!r}")
            elif path.exists() and any(each.exists() and path.samefile(each) for each in sources):
                raise click.ClickException(
                    f"{name} would overwrite the file being read: name another"
                )
            elif (other := taken.setdefault(path.resolve(), name)) != name:
                raise click.UsageError(f"{other} and {name} name the same file: give each its own")
        if len(printing) > 1:
            raise click.UsageError(f"{' and '.join(printing[:2])} would both print: name a file")
        if self.save_request == _PRINT and len(self._files) > 1:
            raise click.UsageError("--save-request - solves nothing: give it a file's name")

    def deliver(self, request: AnyRequest, summary: Callable[[Any, Any], str]) -> None:
        """The answer comes first, then its warnings, and then what it assumes."""
        source = request.source or Source()
        if self.save_request:
            write(self.save_request, _readable(request.model_dump(exclude_unset=True)))
            if self.save_request == _PRINT:
                _tell_all(source.warnings, source.notes)
                return
        result = search(request, self.url)
        summarising = not self.as_json and _PRINT not in self._files.values()
        if summarising or self.as_json:
            click.echo(summary(request, result) if summarising else result.model_dump_json())
        assumed = _in_brief(source) if summarising and not self.notes else source.notes
        _tell_all(result.warnings, [*result.notes, *assumed])
        if self.csv:
            write(self.csv, schedule_csv(request, result))
        if self.orders:
            write(self.orders, orders_csv(request, result))
        if self.report:
            from app.report import report_html

            write(self.report, report_html(request, result))
        if result.stopped_by == "cancel":
            raise SystemExit(_INTERRUPTED)


def _tell_all(warnings: Sequence[str], notes: Sequence[str]) -> None:
    tell(warnings, "Warning")
    tell(note for note in notes if note not in warnings)


def _in_brief(source: Source) -> list[str]:
    *lines, last = getattr(source, "assumptions", None) or [""]
    if more := len(set(source.notes) - set(source.warnings)):
        last = f"{last} Add --notes for all {more} of the forecast's notes.".strip()
    return [*lines, last] if last else []


def _readable(request: Fields) -> str:
    """A field a line, with the long ones last."""
    lines = [
        f'  "{name}": {json.dumps(each)}' for name, each in request.items() if each is not None
    ]
    return "{\n" + ",\n".join(sorted(lines, key=lambda line: len(line) > 100)) + "\n}\n"


def write(path: Path, text: str) -> None:
    try:
        with click.open_file(path, "wb") as file:
            file.write(text.encode())
    except BrokenPipeError:
        raise  # click ends quietly, as `| head` expects
    except OSError as error:
        raise click.ClickException(f"Cannot write {str(path)!r}: {error.strerror}") from None
