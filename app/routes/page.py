"""The desk page: its static files, plotly's script from its own wheel, and its examples."""

from typing import Any

from fastapi import FastAPI, Response
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles

from app.report import PAGE, PLOTLY
from app.routes.workbench import router
from blocksale.simulation import simulate_history, simulate_list

_POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)


class _Revalidated(StaticFiles):
    """Without this, a browser may keep the scripts of an earlier release."""

    def file_response(self, *args: Any, **kwargs: Any) -> Response:
        response = super().file_response(*args, **kwargs)
        response.headers["Cache-Control"] = "no-cache"
        return response


def add_page(app: FastAPI) -> None:
    @app.get("/", include_in_schema=False)
    async def desk_page() -> Response:
        headers = {"Content-Security-Policy": _POLICY, "Cache-Control": "no-cache"}
        return FileResponse(PAGE / "index.html", headers=headers)

    @app.get("/page/plotly.min.js", include_in_schema=False)
    async def plotting_library() -> Response:
        return FileResponse(PLOTLY)

    @app.get("/page/history.csv", include_in_schema=False)
    def example_history() -> Response:
        return Response(simulate_history(), media_type="text/csv")

    @app.get("/page/list.json", include_in_schema=False)
    def example_list() -> tuple[str, str]:
        return simulate_list()

    app.include_router(router)
    app.mount("/page", _Revalidated(directory=PAGE))
