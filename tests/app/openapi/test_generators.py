"""The tools that desks make their clients with all take the schema. `make test` installs them."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from app.example_requests import EXAMPLE_REQUESTS
from tests.app.openapi.recording import example_call, operations
from tests.harness import running_service

GENERATOR = Path(sys.prefix) / "generator" / "bin"
NODE_TOOLS = Path(__file__).parents[3] / "node_modules" / ".bin"
OFFLINE = {"REDOCLY_TELEMETRY": "off", "REDOCLY_SUPPRESS_UPDATE_NOTICE": "true"}
KEY = "s3cret"


@pytest.fixture(scope="module")
def keyed_service():
    with running_service({"BLOCKSALE_API_KEYS": KEY, "BLOCKSALE_WORKERS": "1"}) as service:
        yield service


@pytest.fixture
def run(tmp_path, keyed_service):
    """Runs a tool in a folder that holds `openapi.json`, and gives all that it printed."""
    (tmp_path / "openapi.json").write_bytes(keyed_service.client.get("/openapi.json").content)

    def run(tool, *arguments):
        if not tool.exists():
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{tool.name} is not installed")
        env = os.environ | OFFLINE | {"PATH": f"{tool.parent}{os.pathsep}{os.environ['PATH']}"}
        done = subprocess.run(
            [tool, *arguments], cwd=tmp_path, env=env, capture_output=True, text=True, timeout=300
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout + done.stderr

    return run


def test_a_generated_python_client_has_every_operation_and_works(
    run, tmp_path, schema, keyed_service
):
    options = ["--path", "openapi.json", "--meta", "none", "--output-path", "generated"]
    output = run(GENERATOR / "openapi-python-client", "generate", *options)
    # It sends a CSV file as the operation's other types, so that warning loses nothing.
    complaints = re.findall(r"^(?:WARNING|ERROR|Unable).*\s+(.*)", output, re.MULTILINE)
    assert set(complaints) <= {"Unsupported content type text/csv"}, output
    modules = {path.stem for path in tmp_path.glob("generated/api/*/[!_]*.py")}
    assert modules == operations(schema).keys()

    _, _, forecast = operations(schema)["forecast"]
    (tmp_path / "bars.csv").write_text(example_call(forecast)["content"])
    tool = shutil.copy(Path(__file__).with_name("desk_tool.py"), tmp_path)
    run(GENERATOR / "python", tool, keyed_service.url, KEY)


def typed_examples(schema):
    """The TypeScript type and the value of every example of a body."""
    for name, (_, _, spec) in operations(schema).items():
        bodies = {f'["responses"][{status}]': each for status, each in spec["responses"].items()}
        for place, body in (bodies | {'["requestBody"]': spec.get("requestBody", {})}).items():
            for kind, media in body.get("content", {}).items():
                values = [each["value"] for each in media.get("examples", {}).values()]
                for value in values + ([media["example"]] if "example" in media else []):
                    yield f'operations["{name}"]{place}["content"]["{kind}"]', value


def test_the_generated_typescript_compiles_with_the_examples(run, tmp_path, schema):
    run(NODE_TOOLS / "openapi-typescript", "openapi.json", "--output", "api.ts")
    request = 'components["schemas"]["Request"]'
    examples = [*typed_examples(schema), (request, {"prices": [3], "quantity": 1})]
    assert all(each in [value for _, value in examples] for each in EXAMPLE_REQUESTS.values())
    lines = [
        'import type { components, operations } from "./api";',
        *(f"const x{n}: {kind} = {json.dumps(value)};" for n, (kind, value) in enumerate(examples)),
        "// @ts-expect-error: the quantity is required",
        f"const incomplete: {request} = {{ prices: [3] }};",
    ]
    (tmp_path / "examples.ts").write_text("\n".join(lines))
    run(NODE_TOOLS / "tsc", "--strict", "--noEmit", "--lib", "es2022", "examples.ts")


def test_redocly_finds_nothing_with_or_without_keys(run, tmp_path, schema):
    (tmp_path / "keyless.json").write_text(json.dumps(schema))
    # The project names no licence, and the probes refuse nothing.
    skipped = ["--skip-rule", "info-license", "--skip-rule", "operation-4xx-response"]
    strict = ["--extends", "recommended-strict", *skipped]
    run(NODE_TOOLS / "redocly", "lint", *strict, "openapi.json", "keyless.json")
