"""Real vendor exports, which are other people's data and so are kept outside the repository."""

import json
import math
from pathlib import Path

import pytest

from blocksale.market.price_files import PriceFileError, read_price_file

FOLDER = Path(__file__).resolve().parents[5] / "shared" / "prices"
if not (FOLDER / "manifest.json").exists():
    pytest.skip("The real exports are not beside this checkout", allow_module_level=True)

ENTRIES = json.loads((FOLDER / "manifest.json").read_text(encoding="utf-8"))["files"]
AMBIGUOUS = ["binance_klines_noheader_BTCUSDT_1h.csv", "bloomberg_bdh_3_securities.xlsx"]


def label(reading, role):
    name, index = reading[f"{role}_column"], reading[f"{role}_column_index"]
    return name.strip() if name else None if index is None else str(index)


@pytest.mark.parametrize("entry", ENTRIES, ids=lambda entry: entry["name"])
def test_an_export_reads_as_its_manifest_says(entry):
    expected = entry["reading"]
    column = str(expected["price_column_index"]) if entry["name"] in AMBIGUOUS else None

    found = read_price_file((FOLDER / entry["name"]).read_bytes(), price_column=column)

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


@pytest.mark.parametrize("name", AMBIGUOUS)
def test_an_ambiguous_export_asks_for_the_price_column(name):
    with pytest.raises(PriceFileError) as refusal:
        read_price_file((FOLDER / name).read_bytes())
    assert refusal.value.parameter == "price_column"
