"""What FastAPI leaves out of the OpenAPI schema, and what generators of clients trip over."""

import json
from http import HTTPStatus
from pathlib import Path
from typing import Any

from pydantic.json_schema import models_json_schema

from app import problems
from app.example_requests import EXAMPLE_REQUESTS
from blocksale import Basket, Request
from blocksale.reports.evaluation import EvaluationRequest
from blocksale.reviews.calibration import CalibrationRequest

Json = dict[str, Any]

# By operation, status and name. They are recorded, because the gateway never solves.
EXAMPLE_REPLIES = Path(__file__).with_name("example_replies.json")
_EXAMPLE_WAIT = 30  # under the timeouts of common proxies
_SERVER = {"url": ".", "description": "This service"}  # relative, so true under any path prefix
_BEARER = {"type": "http", "scheme": "bearer", "description": "One of the service's API keys."}


def completed(schema: Json, has_keys: bool) -> Json:
    if "security" in schema:  # FastAPI hands out the same dict again
        return schema
    schema["servers"] = [_SERVER]
    models = schema["components"]["schemas"]
    models |= _undeclared_models()
    _type_as_request(models["Forecast"]["properties"]["request"])
    _add_security(schema, has_keys)
    replies = json.loads(EXAMPLE_REPLIES.read_text("utf-8"))
    for path in schema["paths"].values():
        for operation in path.values():
            _add_request_examples(operation)
            _add_reply_examples(operation, replies.get(operation["operationId"], {}))
    return schema


def _undeclared_models() -> Json:
    """The bodies that routes read themselves, and the refusal."""
    bodies = (Request, Basket, EvaluationRequest, CalibrationRequest, problems.Problem)
    _, schema = models_json_schema(
        [(model, "validation") for model in bodies],
        ref_template="#/components/schemas/{model}",
    )
    models: Json = schema["$defs"]
    for model in models.values():
        for field in model.get("properties", {}).values():
            _put_default_in_words(field)
    return models


def _put_default_in_words(field: Json) -> None:
    """openapi-typescript makes a field with a `default` required, and openapi-python-client drops
    the whole operation if that default is an object."""
    default = field.pop("default", None)
    if isinstance(default, dict):
        default = {name: value for name, value in default.items() if value is not None}
    if default is not None:
        field["description"] = f"{field.get('description', '')} Default `{json.dumps(default)}`."


def _type_as_request(field: Json) -> None:
    """In the library it is a plain dict. A generated client must be able to submit it."""
    for keyword in field.keys() - {"description"}:
        del field[keyword]
    field["$ref"] = "#/components/schemas/Request"


def _add_security(schema: Json, has_keys: bool) -> None:
    schema["security"] = []
    if has_keys:
        schema["components"]["securitySchemes"] = {"key": _BEARER}
        for path, operations in schema["paths"].items():
            for operation in operations.values() if path.startswith("/v1/") else ():
                operation["security"] = [{"key": []}]


def _add_request_examples(operation: Json) -> None:
    for parameter in operation.get("parameters", []):
        if parameter["name"] == "wait":  # so that a first try in Swagger UI shows a result
            parameter["example"] = _EXAMPLE_WAIT
        elif parameter["name"] == "quantity":  # a forecast needs this or `value`
            parameter["example"] = parameter["schema"]["examples"][0]  # Swagger UI reads only this
    if operation["operationId"] == "submit_job":
        _set_examples(operation["requestBody"], EXAMPLE_REQUESTS)


def _add_reply_examples(operation: Json, recorded: Json) -> None:
    for status, reply in operation["responses"].items():
        if status in recorded:
            _set_examples(reply, recorded[status])
        elif problems.MEDIA_TYPE in reply.get("content", {}):
            refusal = problems.RefusalError(int(status), reply["description"]).response()
            _set_examples(reply, {HTTPStatus(int(status)).phrase: json.loads(bytes(refusal.body))})


def _set_examples(body: Json, values: Json) -> None:
    (media,) = body["content"].values()
    media.pop("example", None)
    media["examples"] = {name: {"value": value} for name, value in values.items()}
