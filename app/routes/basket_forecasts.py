"""Turning a list of orders and their past bars into a basket for the days to come."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

import blocksale
from app.bodies import BODY_REFUSALS
from app.problems import documented
from app.routes.uploads import Form
from blocksale.baskets.forecasts.histories import File
from blocksale.baskets.forecasts.options import BasketForecasting

router = APIRouter(tags=["Tools"])

_FORM = Form("orders", repeated="histories")
_LIST = "Ticker,Side,Shares\nACME,Sell,5000\nBOLT,Buy,2000\n"
_BARS = """Date,ACME Close,ACME Volume,BOLT Close,BOLT Volume
2025-03-03,101.2,48000,250.1,30000
2025-03-04,101.5,52000,251.6,28000
2025-03-05,100.4,61000,248.2,35000
2025-03-06,102.1,55000,252.0,31000
2025-03-07,101.3,47000,250.9,27000
"""
_BODY = _FORM.documented()
_BODY["requestBody"]["content"]["multipart/form-data"]["example"] = {
    "orders": _LIST,
    "histories": [_BARS],
}


@router.post(
    "/basket-forecasts",
    response_model=blocksale.BasketForecast,
    responses=documented(*BODY_REFUSALS),
    openapi_extra=_BODY,
)
async def forecast_basket(http: Request, query: Annotated[BasketForecasting, Query()]) -> Response:
    """Make a basket from a form: a list as `orders`, and past bars as `histories`.

    The list has each security with its side and quantity. Send a history for each, in a file that
    is named after it, or one file for all. `POST /v1/baskets` takes the `request` as it is.
    Nothing is stored.
    """
    options = query.model_dump(exclude_unset=True)
    return await _FORM.answer(
        http,
        lambda parts: blocksale.forecast_basket(
            parts["orders"], [File(*each) for each in parts.repeated], **options
        ),
    )
