"""Real vendor exports, which are other people's data and so are kept outside the repository."""

import json
import math
from pathlib import Path
from urllib.parse import parse_qsl

import pytest

from blocksale.files import PriceFileError, read_prices

SHARED = Path(__file__).resolve().parents[4] / "shared"
FOLDER, DIALECTS = SHARED / "prices", SHARED / "dialects"
if not (FOLDER / "manifest.json").exists():
    pytest.skip("The real exports are not beside this checkout", allow_module_level=True)

ENTRIES = json.loads((FOLDER / "manifest.json").read_text(encoding="utf-8"))["files"]
EXPECTED = json.loads((DIALECTS / "expected.json").read_text(encoding="utf-8"))
SECURITIES = {"bloomberg_bdh_3_securities.xlsx": "SPY"}


def label(reading, role):
    name, index = reading[f"{role}_column"], reading[f"{role}_column_index"]
    return name.strip() if name else None if index is None else str(index)


@pytest.mark.parametrize("entry", ENTRIES, ids=lambda entry: entry["name"])
def test_an_export_reads_as_its_manifest_says(entry):
    expected = entry["reading"]

    found = read_prices(FOLDER / entry["name"], security=SECURITIES.get(entry["name"]))

    assert found.columns.price == label(expected, "price")
    assert found.columns.volume == label(expected, "volume")
    assert len(found.prices) == len(found.timestamps) == expected["rows_with_price"]
    assert found.timestamps[0] == expected["first_time"]
    assert found.timestamps[-1] == expected["last_time"]
    assert found.prices[0] == expected["first_price"]
    assert found.prices[-1] == expected["last_price"]
    assert math.fsum(found.prices) == pytest.approx(expected["sum_prices"], rel=1e-12)
    if expected["sum_volumes"] is None:
        assert found.volumes is None
    else:
        assert math.fsum(found.volumes) == pytest.approx(expected["sum_volumes"], rel=1e-12)


@pytest.mark.parametrize("name", SECURITIES)
def test_an_export_of_several_securities_asks_which(name):
    with pytest.raises(PriceFileError, match="several securities"):
        read_prices(FOLDER / name)


@pytest.mark.parametrize("name", EXPECTED)
def test_a_dialect_reads_as_expected_with_no_question(name):
    expected = EXPECTED[name]
    found = read_prices(DIALECTS / name, **dict(parse_qsl(expected.get("query", "?")[1:])))
    assert (found.prices, found.volumes) == (expected["prices"], expected["volumes"])
    assert found.timestamps[0].startswith("2025-03-10")


@pytest.mark.parametrize("path", sorted((SHARED / "containers").iterdir()), ids=lambda p: p.name)
def test_a_container_gives_the_bars_of_the_example(path):
    found = read_prices(path)
    rows, day = (30, "2025-03-03") if "days" in path.name else (468, "2025-04-21")
    assert (len(found.prices), found.timestamps[0][:10], found.prices[0]) == (rows, day, 50.54)
