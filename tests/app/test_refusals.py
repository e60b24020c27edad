"""A bad request gets a short problem document that names the field, and queues nothing."""

import pytest

from app.problems import Problem


def body(extra: str = "", prices: str = "[3, 4]", quantity: str = "10") -> str:
    return f'{{"prices": {prices}, "quantity": {quantity}{", " * bool(extra)}{extra}}}'


NESTED = "[" * 900 + "]" * 900
BAD_FIELDS = {
    "NaN": (body(prices="[3, NaN]"), "prices[1]"),
    "Infinity": (body(prices="[-Infinity]"), "prices[0]"),
    "overflow": (body(prices="[3, 4, 1e999]"), "prices[2]"),
    "long integer": (body(prices=f"[{'9' * 400}]"), "prices[0]"),
    "endless integer": (body(quantity="9" * 5000), "quantity"),
    "NaN shares": (body(quantity="NaN"), "quantity"),
    "part of a share": (body(quantity="1.5"), "quantity"),
    "boolean": (body(quantity="true"), "quantity"),
    "floor above price": (body('"floor_prices": [1, 5]'), "floor_prices[1]"),
    "unknown field": (body('"max_per_stp": 5'), "max_per_stp"),
    "unknown option": (body('"options": {"timelimit": 5}'), "options.timelimit"),
    "endless name": (body(f'"{"x" * 10**6}": 5'), "x" * 100),
    "surrogate label": (body(r'"label": "\ud800"'), "label"),
    "surrogate time": (body(r'"timestamps": ["a", "\udfff"]'), "timestamps[1]"),
    "surrogate method": (body(r'"method": "\ud800"'), "method"),
    "surrogate kind": (body(r'"penalty": {"kind": "\ud800"}'), "penalty"),
    "surrogate name": (body(r'"\ud800": 1'), ""),
    "nested price": (body(prices=NESTED), "prices[0]"),
    "nested limit": (body(f'"max_per_step": {NESTED}'), "max_per_step[0]"),
    "nested kind": (body(f'"penalty": {{"kind": {NESTED}}}'), "penalty"),
    "all prices bad": (body(prices=str([-1] * 100_000)), "prices[0]"),
    "too many steps": (body(prices=str([1] * 100_001)), "prices"),
    "cannot be sold": (body('"max_per_step": 4'), "quantity"),
    "too long a limit": (body('"options": {"time_limit": 3601}'), "options.time_limit"),
    "too large for exact": (body('"method": "exact"', quantity="1e12"), "method"),
    "not an object": ("[]", ""),
}
UNREADABLE = {
    "empty": "",
    "cut short": '{"prices": [1,',
    "deep": "[" * 100_000,
    "repeated field": body('"quantity": 5'),
    "millions of lists": "[" + "[]," * 5_000_000 + "[]]",
    "thousands of fields": body(", ".join(f'"f{n}": 1' for n in range(50_000))),
}


def refused(service, content: str, path: str = "/v1/jobs") -> Problem:
    def newest() -> list[str]:
        return [job["id"] for job in service.client.get("/v1/jobs?limit=1").json()["jobs"]]

    before = newest()
    reply = service.client.post(path, content=content)
    problem = Problem.model_validate(reply.json())
    assert reply.headers["content-type"] == "application/problem+json"
    assert problem.status == reply.status_code
    assert len(reply.content) < 2000
    assert newest() == before
    return problem


@pytest.mark.parametrize(("content", "field"), BAD_FIELDS.values(), ids=BAD_FIELDS)
def test_a_bad_field_is_named(service, content, field):
    problem = refused(service, content)
    assert (problem.status, problem.errors[0].field) == (422, field)
    assert field in problem.detail


@pytest.mark.parametrize("content", UNREADABLE.values(), ids=UNREADABLE)
@pytest.mark.parametrize("path", ["/v1/jobs", "/v1/evaluations"])
def test_unreadable_json_is_a_400(service, content, path):
    assert refused(service, content, path).status == 400


@pytest.mark.parametrize("query", ["wait=61", "wait=-1", "wait=nan", "wait=soon", "wiat=5"])
def test_a_bad_parameter_is_named(service, query):
    problem = refused(service, body(), f"/v1/jobs?{query}")
    assert (problem.status, problem.errors[0].field) == (422, query[:4])


@pytest.mark.parametrize(
    ("method", "path", "status"),
    [("GET", "/v2/jobs", 404), ("PUT", "/v1/jobs", 405), ("GET", "/v1/jobs/%00%ff*", 404)],
)
def test_a_wrong_route_is_a_problem_too(service, method, path, status):
    assert Problem.model_validate(service.client.request(method, path).json()).status == status
