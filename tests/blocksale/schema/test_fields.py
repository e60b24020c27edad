"""What a notebook holds is taken as it is, and a request behaves as a value."""

import copy
import pickle
from datetime import UTC, date, datetime
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest
from pydantic import ValidationError

from blocksale import Request
from blocksale.schema.errors import faults
from blocksale.schema.order import problem_of
from tests.random_requests import random_request

ORDER = {"prices": [100, 101], "quantity": 1000, "impact_bps": 5}
TEXTS = ["2025-03-03T09:30:00", "2025-03-03T09:35:00"]
TIMES = [datetime.fromisoformat(text) for text in TEXTS]


def request_with(**fields):
    return Request.model_validate(ORDER | fields)


def fault_with(**fields):
    with pytest.raises(ValidationError) as refusal:
        request_with(**fields)
    (fault,) = faults(refusal.value.errors())
    return str(fault)


@pytest.mark.parametrize(
    "times",
    [
        TIMES,
        tuple(TIMES),
        np.array(TEXTS),
        *(np.array(TEXTS, f"datetime64[{unit}]") for unit in ("m", "s", "ns")),
        list(np.array(TEXTS, "datetime64[ns]")),
        pd.DatetimeIndex(TEXTS),
        pd.Series(TIMES),
        pl.Series(TIMES),
    ],
    ids=lambda times: type(times).__name__,
)
def test_times_become_iso_text(times):
    assert request_with(timestamps=times).timestamps == TEXTS


def test_a_time_keeps_its_zone_and_a_day_stays_a_day():
    new_york = pd.DatetimeIndex(TEXTS, tz="America/New_York")
    assert request_with(timestamps=new_york).timestamps[0] == "2025-03-03T09:30:00-05:00"
    utc = pl.Series([time.replace(tzinfo=UTC) for time in TIMES])
    assert request_with(timestamps=utc).timestamps[0] == "2025-03-03T09:30:00+00:00"
    days = [date(2025, 3, 3), date(2025, 3, 4)]
    for given in (days, np.array(days, "datetime64[D]")):
        assert request_with(timestamps=given).timestamps == ["2025-03-03", "2025-03-04"]


@pytest.mark.parametrize("kind", [pd.DatetimeIndex, pl.Series, lambda t: np.array(t, "M8[ns]")])
def test_a_missing_time_is_refused(kind):
    assert fault_with(timestamps=kind([TIMES[0], None])).startswith("timestamps[1]")


@pytest.mark.parametrize("column", [np.array, pd.Series, pl.Series, tuple])
def test_columns_are_lists(column):
    lists = {"prices": [100.0, 101.0], "max_per_step": [600.0, 700.0], "volatility_bps": [3.0, 4.0]}
    assert request_with(**{name: column(each) for name, each in lists.items()}) == request_with(
        **lists
    )


@pytest.mark.parametrize(
    "column",
    [
        np.array([np.nan, 1e3]),
        pd.Series([None, 1000]),
        pd.Series([None, 1000], dtype="Int64"),
        pl.Series([None, 1000]),
    ],
)
def test_a_blank_cell_is_no_milestone(column):
    assert request_with(min_done=column).min_done == [None, 1000]


def test_whole_numbers_may_have_a_point_in_json_too():
    text = '{"prices": [100, 101], "N": 1e3, "impact_bps": 5, "min_done": [null, 1000.0]}'
    assert Request.model_validate_json(text) == request_with(min_done=[None, 1000])


def test_a_whole_decimal_is_a_number_of_shares():
    request = request_with(quantity=Decimal("1E+3"), max_per_step=[Decimal("600.00"), 700])
    assert request == request_with(max_per_step=[600, 700])
    for bad in ("1000.5", "1000.00000000000000000001", "NaN", "sNaN", "Infinity", "1E+999999"):
        assert "whole number" in fault_with(quantity=Decimal(bad))
    assert "whole number" in fault_with(max_per_step=[600, Decimal("700.5")])


@pytest.mark.parametrize(
    ("fields", "fault"),
    [
        ({"lotsize": 5}, "lotsize: Unknown field: did you mean lot_size?"),
        ({"Side": "buy"}, "Side: Unknown field: did you mean side?"),
        ({"time_limit": 5}, "time_limit: Unknown field: did you mean options.time_limit?"),
        ({"options": {"gaps": 1}}, "options.gaps: Unknown field: did you mean gap?"),
        (
            {"g": {"kind": "power", "exponant": 1}},
            "g.exponant: Unknown field: did you mean exponent?",
        ),
        ({"zzz": 1}, "zzz: Unknown field, or"),
    ],
    ids=str,
)
def test_an_unknown_field_gets_its_nearest_name(fields, fault):
    assert fault_with(**fields).startswith(fault)


def test_floors_are_never_offered_as_a_limit_price():
    for name in ("limit_price", "limit_prices"):
        assert "has no limit price" in fault_with(**{name: 99})


def test_a_stored_request_reads_back_the_same():
    stored = 0
    for seed in range(150):
        try:
            request = Request.model_validate(random_request(seed, limited=True, costs=True))
        except ValidationError:
            continue
        for unset in (False, True):
            text = request.model_dump_json(exclude_none=True, exclude_unset=unset)
            assert Request.model_validate_json(text).model_dump() == request.model_dump()
        stored += None in (request.min_done or [])
    assert stored > 3


def test_the_arrays_are_built_once_and_are_never_stale():
    request = request_with()
    assert problem_of(Request.model_validate(request)) is problem_of(request)
    for twin in (pickle.loads(pickle.dumps(request)), copy.deepcopy(request), request_with()):
        assert twin == request
        assert problem_of(twin).quantity == 1000
    assert problem_of(request.model_copy(update={"quantity": 7})).quantity == 7
    request.prices[0] = 50.0
    assert problem_of(request).prices[0] == 50
