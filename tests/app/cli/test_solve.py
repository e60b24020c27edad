"""`blocksale solve` and `blocksale simulate`."""

import json
import os
import pty
import signal
import subprocess
import termios

import pytest
from click.testing import CliRunner

from app.cli import main
from blocksale import Result, simulate_prices, solve
from tests.app.cli.reading import error, rows
from tests.harness import BLOCKSALE, free_port
from tests.samples import SMALL, long_job

BARS = "Date,Close,Volume\n2025-03-04,101.5,7000\n2025-03-03,100.5,9000\n"


@pytest.fixture
def run(command):
    """Run `blocksale solve` on a file with this content."""

    def run(content, flags="", encoding="utf-8"):
        return command(f"solve input {flags}", encoding, input=content)

    return run


def assert_solves(outcome, request):
    printed = json.loads(outcome.stdout)
    assert printed | {"seconds": 0} == solve(request).model_dump() | {"seconds": 0}


def test_the_summary(run):
    result, outcome = solve(SMALL), run(SMALL)
    shown = rows(outcome)
    assert shown["Expected cost"].startswith(f"{result.shortfall_bps:.2f} bps")
    assert (shown["Schedule"], shown["Proceeds"]) == (
        str(result.schedule),
        f"{result.proceeds:,.2f}",
    )
    assert shown["Upper bound"].endswith(", proved optimal)")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("", "arctan penalty (the default), 80 bps"),
        ("--penalty sqrt", "not the square-root law"),
        ("--exponent 1", "power penalty with exponent 1"),
    ],
)
def test_the_summary_names_the_penalty(run, flags, words):
    outcome = run(SMALL, flags)
    assert words in rows(outcome)["Impact model"]
    assert ("arctan" in outcome.stderr) == (flags == "")


@pytest.mark.parametrize("times", [["a", "b", "c"], ["0001-01-01", "9000-01-01", "9999-12-31"]])
def test_timestamps_may_be_any_text(run, times):
    assert rows(run(SMALL | {"timestamps": times}))["Schedule"] == str(solve(SMALL).schedule)


@pytest.mark.parametrize("flags", ["", "--json", "--csv -"])
def test_notes_reach_standard_error_and_name_flags(run, flags):
    outcome = run(BARS, f"-n 100 {flags}")
    assert "Set --impact-bps" in outcome.stderr
    assert "Note" not in outcome.stdout


@pytest.mark.parametrize(
    ("content", "flags", "words", "noted"),
    [
        (BARS, "-n 5", "hindsight", True),
        (BARS.replace("2025", "2099"), "-n 5", "hindsight", False),
        (BARS, "-n 500.000", "read as 500 shares", True),
        (BARS, "-n 500.0", "read as", False),
    ],
)
def test_a_likely_mistake_gets_a_note(run, content, flags, words, noted):
    assert (words in run(content, f"{flags} --save-request -").stderr) == noted


def test_notes_come_before_a_refusal(run):
    note, *_, refusal = run(BARS, "-n 1.5").stderr.splitlines()
    assert (note[:6], refusal[:7]) == ("Note: ", "Error: ")


@pytest.mark.parametrize(
    ("fields", "flags", "changed"),
    [
        (
            {},
            "--side buy --half-spread-bps 2 --fee-per-trade 1.5 --min-trade 1k",
            {"side": "buy", "half_spread_bps": 2, "fee_per_trade": 1.5, "min_trade": 1000},
        ),
        (
            {"urgency": "low"},
            "--risk-aversion 1e-6 --volatility-bps 0.1%",
            {"risk_aversion": 1e-6, "volatility_bps": 10},
        ),
        (
            {"risk_aversion": 1, "volatility_bps": 5},
            "--urgency high --frontier 3",
            {"urgency": "high", "volatility_bps": 5, "options": {"frontier": 3}},
        ),
        (
            {"temporary_impact": {"bps": 4, "participation": 0.2}},
            "--temporary-shares 5k --temporary-exponent 1",
            {"temporary_impact": {"bps": 4, "shares": 5000, "exponent": 1}},
        ),
        (
            {"volumes": [1e6] * 3},
            "--temporary-bps 6 --temporary-participation 5%",
            {"volumes": [1e6] * 3, "temporary_impact": {"bps": 6, "participation": 0.05}},
        ),
        (
            {"transient_impact": {"bps": 4, "shares": 9, "half_life": 1}},
            "--transient-bps 0.6% --transient-shares 5M --transient-half-life 78 --execution even",
            {"transient_impact": {"bps": 60, "shares": 5e6, "half_life": 78}, "execution": "even"},
        ),
        ({"impact_shares": 5}, "--impact-bps 7", {"impact_bps": 7}),
        (
            {"already_done": 5},
            "--already-done 0 --impact-bps 0",
            {"already_sold": 0, "impact_bps": 0},
        ),
    ],
)
def test_each_term_has_a_flag(request_of, fields, flags, changed):
    assert request_of(SMALL | fields, flags) == SMALL | changed


def test_a_security_and_units_are_chosen(request_of):
    bars = "Ticker,Date,Close,Volume\nAA,2025-03-03,5,1\nBB,2025-03-03,250,7\nBB,2025-03-04,275,9\n"
    request = request_of(bars, "-n 5 --security BB --volume-unit 100 --price-unit 0.01")
    assert (request["prices"], request["volumes"]) == ([2.5, 2.75], [700, 900])


ROWS = [
    {"date": f"2025-03-0{day}", "close": 97.5 + day, "volume": 15000 - 2000 * day} for day in (3, 4)
]


@pytest.mark.parametrize(
    "bars", [ROWS, {"bars": ROWS}, {"prices": ROWS}, "\n".join(map(json.dumps, ROWS))]
)
def test_json_bars_are_prices_and_no_request(request_of, bars):
    assert request_of(bars, "-n 5") == request_of(BARS, "-n 5")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_a_json_request(run, encoding):
    assert_solves(run(SMALL, "--json", encoding), SMALL)


def test_flags_override_a_requests_fields_under_any_name(run):
    request = {
        "prices": [3, 4],
        "N": 5,
        "beta": 0.5,
        "g": {"kind": "sqrt"},
        "options": {"grain": 2},
    }
    outcome = run(request, "--json -n 1e3 --impact-bps 9 --threshold 0.5 --gap 1e-3 --method ts1")
    fields = {"quantity": 1000, "impact_bps": 9, "penalty": {"kind": "sqrt", "threshold": 0.5}}
    options = {"grain": 2, "gap": 1e-3}
    assert_solves(outcome, {"prices": [3, 4], **fields, "method": "ts1", "options": options})


def test_a_price_file_with_flags_for_the_rest(run):
    outcome = run(BARS, "--json -n 950 --impact-bps 50 --exponent 1 --max-participation 0.1")
    order = {"quantity": 950, "impact_bps": 50, "penalty": {"kind": "power", "exponent": 1}}
    bars = {"prices": [100.5, 101.5], "volumes": [9000, 7000], "max_participation": 0.1}
    assert_solves(outcome, order | bars)
    assert "Prices are from 'Close'" in outcome.stderr


def test_the_csv_is_written_or_printed(run, tmp_path):
    assert "Proceeds" in run(BARS, "-n 100 --csv out.csv").stdout
    written = (tmp_path / "out.csv").read_bytes()
    assert written.splitlines()[1].startswith(b'"2025-03-03T00:00:00",100.5,')
    assert run(BARS, "-n 100 --csv -").stdout_bytes == written


@pytest.mark.parametrize(
    ("content", "flags", "words"),
    [
        (BARS, "", "Give --quantity"),
        (BARS, "-n 1.5", "--quantity: Input should be a whole number"),
        (BARS, "-n many", "--quantity"),
        (BARS, "-n 5%", "--quantity: Only plan knows"),
        (BARS, "-n 5 --gap 0", "--gap: "),
        (BARS, "-n 5 --penalty cubic", "--penalty: kind should be"),
        (BARS, "-n 5000 --max-participation 0.1", "at most 1,600 shares"),
        (BARS, "-n 5 --price-column Bid", "set --price-column to one of"),
        ("Date,Close\n01/02/2025,3\n02/01/2025,4\n", "-n 5", "--day-first or --month-first"),
        (BARS, "-n 5 --csv input", "would overwrite"),
        (BARS, "-n 5 --csv nowhere/out.csv", "no folder"),
        (BARS, "-n 5 --quantty 5", "No such option"),
        ('{"prices": [1,', "", "broken at line 1"),
        ({"close": [1, 2], "max_per_step": 3}, "-n 5", "close: Unknown field"),
        (BARS, "-n 5 --side buy", "--impact-bps: A purchase must state"),
        (SMALL, "--urgency low", "add --volatility-bps"),
        (SMALL, "--temporary-shares 5", "--temporary-bps: This field is required"),
        (SMALL | {"impact_bps": -1}, "", "Error: impact_bps: "),
        (SMALL | {"options": {"gap": 0}}, "", "Error: options.gap: "),
        ({"Prices": [1, 2], "Impact_bps": 3}, "-n 5", "Unknown field"),
        (SMALL, "--json --csv -", "would both print"),
        (SMALL, "--csv out --report ./out", "name the same file"),
        (SMALL | {"max_per\nstep": 5}, "", "max_per\\nstep: Unknown field"),
        (SMALL, "--sheet 1", "--sheet is for a price file"),
        (SMALL, "--url nonsense", "Cannot reach nonsense"),
    ],
)
def test_an_error_is_one_line(run, content, flags, words):
    assert words in error(run(content, flags))


def test_it_solves_through_a_service_with_its_key_and_limits(run, lab, monkeypatch):
    service = lab.serve({"BLOCKSALE_API_KEYS": "s3cret", "BLOCKSALE_MAX_TIME_LIMIT": "50"})
    service.wait_until_ready()
    assert "set BLOCKSALE_API_KEY" in run(SMALL, f"--url {service.url}").stderr
    monkeypatch.setenv("BLOCKSALE_API_KEY", "s3cret")
    outcome = run(SMALL, f"--json --url {service.url}/")
    assert_solves(outcome, SMALL)
    assert service.job(outcome.stderr.split()[1])["result"] == json.loads(outcome.stdout)
    assert "at most 50 seconds" in run(SMALL, f"--url {service.url} --time-limit 99").stderr
    assert "Cannot reach" in run(SMALL, f"--url http://127.0.0.1:{free_port()}").stderr


@pytest.mark.parametrize("remote", [False, True])
def test_a_terminal_shows_a_bar_and_ctrl_c_gives_the_best_so_far(service, remote):
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    command = [BLOCKSALE, "solve", "-", "--json", *(["--url", service.url] if remote else [])]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": terminal}
    with subprocess.Popen(command, **pipes, text=True) as process:
        os.close(terminal)
        process.stdin.write(json.dumps(long_job(60)))
        process.stdin.close()
        shown = b""
        while b" gap " not in shown:
            shown += os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
        result = Result.model_validate_json(process.stdout.read())
    os.close(screen)
    assert (process.returncode, result.stopped_by) == (130, "cancel")
    assert sum(result.schedule) == long_job()["quantity"]


def test_a_simulated_path_is_a_price_file(run):
    path = CliRunner().invoke(main, "simulate --steps 20 --sigma 0.7 --seed 4").stdout
    request = {"prices": simulate_prices(20, sigma=0.7, seed=4), "quantity": 1000}
    assert_solves(run(path, "-n 1000 --json"), request)


def test_a_bad_simulation_setting_is_named():
    outcome = CliRunner().invoke(main, "simulate --start-price 0")
    assert (outcome.exit_code, outcome.stderr[:21]) == (1, "Error: --start-price:")
