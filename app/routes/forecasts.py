"""Turning a file of past bars into a request for the days to come."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from app.bodies import BODY_REFUSALS
from app.problems import documented
from app.routes.uploads import Form
from blocksale.forecasts import Forecast, Forecasting, make_forecast

router = APIRouter(tags=["Tools"])

_FORM = Form("file", optional=("fills",))


@router.post(
    "/forecasts",
    response_model=Forecast,
    responses=documented(*BODY_REFUSALS),
    openapi_extra=_FORM.documented(),
)
async def forecast(http: Request, query: Annotated[Forecasting, Query()]) -> Response:
    """Make a request from past bars or trades, sent as the body or as a form's `file`.

    The `request` has flat prices, the usual volume and volatility at each step, and impact from a
    published model. `POST /v1/jobs` takes it as it is. Each assumption is told in `notes`.
    Nothing is stored.

    To re-plan, add the broker's `fills` so far to the form. `quantity` is then the whole order.
    """
    return await _FORM.answer(
        http, lambda parts: make_forecast(parts["file"], query, parts.get("fills"))
    )
