"""The routes that store nothing: evaluations and price files."""

import pytest

from tests.samples import SMALL

FILE = b"Date;Open;Close;Volume\n04.03.2025;2,5;3,5;200\n03.03.2025;1,5;2,5;100\n"


def test_an_evaluation_prices_a_schedule_as_the_solver_does(service):
    result = service.solve(SMALL)["result"]
    reply = service.client.post("/v1/evaluations", json={**SMALL, "schedule": result["schedule"]})
    expected = {"proceeds": pytest.approx(result["lower_bound"]), "allowed": True, "violations": []}
    assert {name: reply.json()[name] for name in expected} == expected


def test_an_evaluation_lists_broken_constraints(service):
    request = {**SMALL, "max_per_step": 20_000, "schedule": [0, 30_000, 0]}
    violations = service.client.post("/v1/evaluations", json=request).json()["violations"]
    broken = [(each["constraint"], each["step"]) for each in violations]
    assert broken == [("quantity", None), ("max_per_step", 1)]


@pytest.mark.parametrize(
    "sent",
    [{"content": FILE}, {"files": {"file": ("x.bin", FILE)}}, {"files": {"file": (None, FILE)}}],
    ids=["body", "upload", "form field"],
)
def test_a_price_file_is_read(service, sent):
    read = service.client.post("/v1/price-files?price_column=1&day_first=true", **sent).json()
    assert (read["prices"], read["volumes"]) == ([1.5, 2.5], [100, 200])


@pytest.mark.parametrize(
    ("sent", "field"),
    [
        ({"content": FILE, "params": {"price_column": "Bid"}}, "price_column"),
        ({"content": FILE, "params": {"price_colum": "Open"}}, "price_colum"),
        ({"files": {"file": FILE}, "data": {"price_column": "Open"}}, "price_column"),
        ({"files": {"upload": FILE}}, "upload"),
        ({"content": b""}, "file"),
        ({"content": FILE, "headers": {"Content-Type": "multipart/form-data"}}, "file"),
        ({"content": FILE, "headers": {"Content-Type": "multipart/form-data; boundary=x"}}, "file"),
    ],
)
def test_a_refused_price_file_names_what_to_mend(service, sent, field):
    reply = service.client.post("/v1/price-files", **sent)
    assert reply.is_client_error
    assert reply.json()["errors"][0]["field"] == field
