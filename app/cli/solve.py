"""`blocksale solve`"""

import signal
import threading
from pathlib import Path
from typing import IO, Any, get_args

import click
from tqdm import tqdm

import blocksale
from app.cli.summary import summary
from app.schedule_csv import schedule_csv
from blocksale import Progress, Request, Result
from blocksale.schema.request import Method
from blocksale.solver import compile_kernels

_INTERRUPTED = 130  # what shells expect after Ctrl-C
_BAR = "{percentage:3.0f}%|{bar}| {elapsed} {desc}"


@click.command()
@click.argument("file", type=click.File("rb"))
@click.option("-n", "--quantity", type=float, metavar="SHARES", help="The block to sell.")
@click.option("--impact-bps", type=float, help="How far under its price the last share sells.")
@click.option("--beta", type=float, help="The paper's measure of impact, instead of --impact-bps.")
@click.option("--penalty", help="rational, sqrt, arctan or power; or a penalty's JSON object.")
@click.option("--exponent", type=float, help="Of the power penalty: 0.5 is the square-root law.")
@click.option("--threshold", type=float, help="The penalty's value at the last share.")
@click.option("--min-per-step", type=float, metavar="SHARES", help="The least to sell in a step.")
@click.option("--max-per-step", type=float, metavar="SHARES", help="The most to sell in a step.")
@click.option("--max-participation", type=float, help="The cap on a step's volume: 0.1 is 10%.")
@click.option("--lot-size", type=float, metavar="SHARES", help="Trades are multiples of this.")
@click.option("--already-sold", type=float, metavar="SHARES", help="Sold before the first step.")
@click.option("--label", help="Your name for the order.")
@click.option("--method", type=click.Choice(get_args(Method)), help="Default: certified.")
@click.option("--time-limit", type=float, metavar="SECONDS", help="Default: 600.")
@click.option("--gap", type=float, help="The gap that counts as optimal. Default: 1e-9.")
@click.option("--price-column", help="A price file's column of prices: a name, or an index from 0.")
@click.option("--volume-column", help="Its column of volumes, or none.")
@click.option("--sheet", help="A workbook's sheet: a name, or an index from 0.")
@click.option("--day-first/--month-first", default=None, help="How to read 03/04/2025.")
@click.option(
    "--url", help="Solve on this service, with the key in BLOCKSALE_API_KEY if it is set."
)
@click.option("--json", "as_json", is_flag=True, help="Print the result object, not a summary.")
@click.option(
    "--csv",
    type=click.Path(dir_okay=False, writable=True, allow_dash=True, path_type=Path),
    help="Write the schedule to this file; - prints it instead of the summary.",
)
def solve(file: IO[bytes], url: str | None, as_json: bool, csv: Path | None, **flags: Any) -> None:
    """Solve FILE: a JSON request, or a CSV, TSV or XLSX file of prices. - is standard input.

    Flags complete a price file, and override a request's fields.
    Ctrl-C gives the best schedule so far.
    """
    from app.cli.request_file import read_request

    prints_csv = csv == Path("-")
    if prints_csv and as_json:
        raise click.UsageError("--json and --csv - would both print: give --csv a file's name")
    if csv and not prints_csv:
        _check_destination(csv, Path(file.name))
    request, notes = read_request(file, {k: v for k, v in flags.items() if v is not None})
    for note in notes:
        click.echo(note, err=True)

    interrupted = _on_first_ctrl_c()
    result = _solve_with_bar(request, url, interrupted)
    if not prints_csv:
        click.echo(result.model_dump_json() if as_json else summary(result))
    if csv:
        _write(csv, schedule_csv(request, result.schedule))
    if result.stopped_by == "cancel":
        raise SystemExit(_INTERRUPTED)


def _check_destination(csv: Path, source: Path) -> None:
    if not csv.parent.is_dir():
        raise click.ClickException(f"--csv: there is no folder {str(csv.parent)!r}")
    if csv.exists() and source.exists() and csv.samefile(source):
        raise click.ClickException("--csv would overwrite the file being solved: name another")


def _on_first_ctrl_c() -> threading.Event:
    """An event that Ctrl-C sets. A second one ends the program at once."""
    interrupted = threading.Event()

    def interrupt(*_: object) -> None:
        interrupted.set()
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    signal.signal(signal.SIGINT, interrupt)
    return interrupted


def _solve_with_bar(request: Request, url: str | None, interrupted: threading.Event) -> Result:
    waiting = "waiting for a worker" if url else "loading the solver; a first run compiles it"
    with tqdm(desc=waiting, total=1, bar_format=_BAR, leave=False, disable=None, miniters=0) as bar:

        def show(progress: Progress) -> None:
            if progress.lower_bound and progress.upper_bound:
                gap = progress.upper_bound / progress.lower_bound - 1
                bar.set_description_str(f"gap {gap:.1e}", refresh=False)
            bar.update(progress.fraction - bar.n)

        if url:
            from app.cli.remote import solve_at

            return solve_at(url, request, show, interrupted.is_set)
        compile_kernels()  # so that the time limit is the search's alone
        return blocksale.solve(request, on_progress=show, should_stop=interrupted.is_set)


def _write(path: Path, text: str) -> None:
    try:
        with click.open_file(path, "wb") as file:
            file.write(text.encode())
    except BrokenPipeError:
        raise  # click ends quietly, as `| head` expects
    except OSError as error:
        raise click.ClickException(f"Cannot write {str(path)!r}: {error.strerror}") from None
