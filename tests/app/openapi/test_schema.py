"""The schema is complete and true."""

import re
import subprocess
import sys

from tests.app.openapi.recording import operations

# At the usual threshold, it spends a quarter of its time collecting garbage.
SCHEMATHESIS = """
import gc; gc.set_threshold(100_000)
from schemathesis.cli import schemathesis; schemathesis()
"""


def test_every_route_parameter_and_field_is_described(schema):
    described = {}
    for method, path, spec in operations(schema).values():
        described[f"{method} {path}"] = spec
        described |= {f"{method} {path} {p['name']}": p for p in spec.get("parameters", [])}
    for name, model in schema["components"]["schemas"].items():
        described |= {f"{name}.{field}": spec for field, spec in model["properties"].items()}
    assert {"Request.prices", "Result.gap", "get /v1/jobs cursor"} <= described.keys()
    assert [name for name, spec in described.items() if not spec.get("description")] == []


def test_a_default_is_told_in_words(schema):
    fields = schema["components"]["schemas"]["Request"]["properties"]
    assert fields["penalty"]["description"].endswith('Default `{"kind": "arctan"}`.')
    assert fields["lot_size"]["description"].endswith("Default `1`.")


def test_swagger_ui_loads_only_from_the_service(service):
    page = service.client.get("/docs")
    assets = re.findall(r'(?:src|href)="([^"]+)"', page.text)
    assert [service.client.get(asset).status_code for asset in assets] == [200] * 3
    assert "://" not in page.text
    assert '"validatorUrl": null' in page.text


def test_schemathesis_finds_no_500_and_no_reply_outside_the_schema(lab):
    # Generated jobs may be long, so this service ends them at once.
    service = lab.serve({"BLOCKSALE_API_KEYS": "key", "BLOCKSALE_MAX_TIME_LIMIT": "0.3"})
    service.wait_until_ready()
    checks = [
        "not_a_server_error",
        "status_code_conformance",
        "content_type_conformance",
        "response_headers_conformance",
        "response_schema_conformance",
        "ignored_auth",
        "use_after_free",
    ]
    run = subprocess.run(
        [
            *(sys.executable, "-c", SCHEMATHESIS, "run", f"{service.url}/openapi.json"),
            *("--seed", "1", "--max-examples", "25", "--checks", ",".join(checks)),
            *("--header", "Authorization: Bearer key", "--suppress-health-check", "all"),
            *("--request-timeout", "60", "--no-color"),
        ],
        cwd=lab.folder,
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert run.returncode == 0, run.stdout + run.stderr
    assert service.metric("blocksale_jobs_ended_total", status="succeeded") > 0
    assert service.metric("blocksale_jobs_ended_total", status="failed") == 0
