"""The OpenAPI schema, and a Swagger UI that loads nothing from another host."""

from typing import Any

from fastapi import FastAPI, Response
from fastapi.openapi.docs import get_swagger_ui_html
from fastapi.staticfiles import StaticFiles
from pydantic.json_schema import models_json_schema

from app.problems import Problem
from blocksale import Request
from blocksale.reports.evaluation import EvaluationRequest

_POLICY = "default-src 'self' 'unsafe-inline' data: blob:; frame-ancestors 'none'"
_BEARER = {"type": "http", "scheme": "bearer", "description": "One of the service's API keys."}


def add_docs(app: FastAPI, has_keys: bool) -> None:
    generate = app.openapi
    app.openapi = lambda: _completed(generate(), has_keys)  # type: ignore[method-assign]
    app.mount("/docs/assets", StaticFiles(packages=[("fastapi_swagger", "resources")]))

    @app.get("/docs", include_in_schema=False)
    async def swagger_ui() -> Response:
        page = get_swagger_ui_html(
            openapi_url="/openapi.json",
            title="blocksale API",
            swagger_js_url="/docs/assets/swagger-ui-bundle.js",
            swagger_css_url="/docs/assets/swagger-ui.css",
            swagger_favicon_url="/docs/assets/favicon-32x32.png",
            swagger_ui_parameters={"validatorUrl": None, "displayRequestDuration": True},
        )
        page.headers["Content-Security-Policy"] = _POLICY
        return page


def _completed(schema: dict[str, Any], has_keys: bool) -> dict[str, Any]:
    """Add what FastAPI cannot see: the bodies that routes read themselves, and the keys."""
    components = schema["components"]
    if "Problem" in components["schemas"]:
        return schema
    _, extra = models_json_schema(
        [(model, "validation") for model in (Request, EvaluationRequest, Problem)],
        ref_template="#/components/schemas/{model}",
    )
    components["schemas"] |= extra["$defs"]
    if has_keys:
        components["securitySchemes"] = {"key": _BEARER}
        for path, operations in schema["paths"].items():
            for operation in operations.values() if path.startswith("/v1/") else ():
                operation["security"] = [{"key": []}]
    return schema
