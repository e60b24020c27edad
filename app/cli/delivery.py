"""From a request to what the user asked for: the summary, the result, and files."""

import json
from dataclasses import dataclass
from pathlib import Path

import click

from app.cli.flags import Fields
from app.cli.messages import flag, tell
from app.cli.search import search
from app.cli.summary import summary
from app.cli.timeline import Hours
from app.schedule_csv import schedule_csv
from blocksale import Forecast, Request

_INTERRUPTED = 130  # what shells expect after Ctrl-C
_PRINT = Path("-")


@dataclass(frozen=True)
class Delivery:
    url: str | None = None
    as_json: bool = False
    csv: Path | None = None
    report: Path | None = None
    save_request: Path | None = None

    @property
    def _files(self) -> dict[str, Path]:
        return {flag(name): path for name, path in vars(self).items() if isinstance(path, Path)}

    def check(self, source: Path) -> None:
        """Before the work, so that none is wasted and no file is lost."""
        printing = ["--json"] * self.as_json
        taken: dict[Path, str] = {}
        for name, path in self._files.items():
            if path == _PRINT:
                printing.append(f"{name} -")
            elif not path.parent.is_dir():
                raise click.ClickException(f"{name}: there is no folder {str(path.parent)!r}")
            elif path.exists() and source.exists() and path.samefile(source):
                raise click.ClickException(
                    f"{name} would overwrite the file being read: name another"
                )
            elif (other := taken.setdefault(path.resolve(), name)) != name:
                raise click.UsageError(f"{other} and {name} name the same file: give each its own")
        if len(printing) > 1:
            raise click.UsageError(f"{' and '.join(printing[:2])} would both print: name a file")
        if self.save_request == _PRINT and len(self._files) > 1:
            raise click.UsageError("--save-request - solves nothing: give it a file's name")

    def deliver(self, request: Request, forecast: Forecast | None = None) -> None:
        if self.save_request:
            _write(self.save_request, _readable(request.model_dump(exclude_unset=True)))
            if self.save_request == _PRINT:
                return
        result = search(request, self.url)
        tell(result.notes)
        if _PRINT not in self._files.values():
            hours = Hours.of(forecast)
            click.echo(
                result.model_dump_json() if self.as_json else summary(request, result, hours)
            )
        if self.csv:
            _write(self.csv, schedule_csv(request, result.schedule))
        if self.report:
            from app.report import report_html

            _write(self.report, report_html(request, result, forecast))
        if result.stopped_by == "cancel":
            raise SystemExit(_INTERRUPTED)


def _readable(request: Fields) -> str:
    """A field a line, with the long lists last."""
    fields = sorted(request.items(), key=lambda field: isinstance(field[1], list))
    lines = (f'  "{name}": {json.dumps(value)}' for name, value in fields if value is not None)
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _write(path: Path, text: str) -> None:
    try:
        with click.open_file(path, "wb") as file:
            file.write(text.encode())
    except BrokenPipeError:
        raise  # click ends quietly, as `| head` expects
    except OSError as error:
        raise click.ClickException(f"Cannot write {str(path)!r}: {error.strerror}") from None
