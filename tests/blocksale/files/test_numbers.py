"""Decimal marks, thousands marks, currencies and suffixes."""

import pytest

from tests.blocksale.files.reading import read, refusal, table


def with_prices(*cells):
    return table("Step\tClose", *(f"{step}\t{cell}" for step, cell in enumerate(cells)))


def with_volumes(*cells, header="Volume"):
    return table(f"Close\t{header}", *(f"40\t{cell}" for cell in cells))


@pytest.mark.parametrize(
    "cell",
    [
        *("1234.5", "1234,5", "1,234.50", "1.234,50", "1 234,5", "1\u202f234,5", "1'234.50"),
        *("$1,234.50", "US$ 1234.5", "1.234,50 €", "CHF 1\u2019234.50", "1234.5p", "1234,5 zł"),
        *("+1234.5", "'1234.5", "1.2345E+03", "1,2345e3", "1.2345E+003", "1.2345K"),
        "\uff11\uff12\uff13\uff14\uff0e\uff15",
    ],
)
def test_each_spelling_of_a_price(cell):
    assert read(with_prices(cell)).prices == [1234.5]


@pytest.mark.parametrize(
    "cell",
    ["1200000.0", "1,200,000", "1.200.000", "12,00,000", "1.2M", "1,2 Mio.", "1200k", "0.0012B"],
)
def test_each_spelling_of_a_volume(cell):
    assert read(with_volumes(cell)).volumes == [1_200_000]


@pytest.mark.parametrize(
    ("header", "cell", "volume"),
    [
        ("Volume (000s)", "1.5", 1_500),
        ("Volumen in Tsd.", "1,5", 1_500),
        ("Volume (millions)", "1.5", 1_500_000),
        ("Volume (M)", "1.5M", 1_500_000),
        ("Volume 5m", "15", 15),
        ("Russell 2000 volume", "15", 15),
    ],
)
def test_a_unit_in_the_header_scales_the_volumes_once(header, cell, volume):
    assert read(with_volumes(cell, header=header)).volumes == [volume]


@pytest.mark.parametrize(
    ("content", "prices", "note"),
    [
        (with_prices("1,234", "1,24"), [1.234, 1.24], "'Close' are read with a decimal comma"),
        (with_prices("998", "1,002"), [998, 1002], "is read as 1002, which is nearer the other"),
        (with_prices("1", "1,002"), [1, 1.002], "is read as 1.002, which is nearer the other"),
        (with_prices("1.234"), [1.234], "taking the point as a decimal point"),
        (table("Open;Close", "1.233,5;1.234"), [1234], "as other columns have a decimal comma"),
    ],
)
def test_a_doubtful_mark_is_settled_by_the_rest_of_the_file_and_noted(content, prices, note):
    found = read(content)
    assert found.prices == prices
    assert note in " ".join(found.notes)


@pytest.mark.parametrize(
    ("content", "volumes", "note"),
    [
        (with_volumes("1.200"), [1200], "'1.200' is read as 1200, as volumes are whole shares"),
        (with_volumes("7", "-"), [7, 0], "There is no volume on line 3. It counts as 0"),
        (with_volumes("7", header="Vol (k)"), [7000], "Volumes are multiplied by 1,000"),
        (with_volumes("", ""), None, "No traded volumes are read"),
        (table("Close,Volume", "40,", "41,", ",7"), None, "No priced row has a volume"),
    ],
)
def test_what_is_done_to_volumes_is_noted(content, volumes, note):
    found = read(content)
    assert found.volumes == volumes
    assert note in " ".join(found.notes)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("1,234\n1,240\n", "Line 1: '1,234' in column 0 may mean 1.234 or 1234"),
        (table("Step;Close", "1;1.234"), "may mean 1.234 or 1234"),
        (with_prices("40.5", "41,25"), "Line 3: '41,25' in 'Close' lacks the decimal point"),
        (with_prices("$40", "€41"), "Line 3: '€41' in 'Close' is not in $"),
        (with_prices("40", "4O.5", "41"), "Line 3: '4O.5' in 'Close' is not a price"),
        (with_prices("40", "inf", "41"), "Line 3: 'inf' in 'Close' is not a price"),
        (with_prices("40", "1,23,4.5", "41"), "is not a price"),
        (with_prices("40", "41B"), "is not a price: write it as a plain number"),
        *((with_prices("40", cell), "not a price from 1e-9") for cell in ("0", "-41", "(41)")),
        (with_volumes("7", "-7"), "Line 3: '-7' in 'Volume' is not a volume from 0"),
        (with_volumes("7", "many"), "Line 3: 'many' in 'Volume' is not a volume"),
        *((f"{cell}\n41\n42\n", f"Line 1: '{cell}'") for cell in ("4O.5", "40.5*", "~40.5")),
    ],
)
def test_a_number_with_no_safe_reading_is_refused_by_line(content, cause):
    assert cause in str(refusal(content))
