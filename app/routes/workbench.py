"""The page's own calls. They need a key as the API does, but are not part of it and may change."""

from collections.abc import Callable

from fastapi import APIRouter, Depends, Request, Response
from pydantic import ValidationError
from pydantic_core import from_json, to_json

from app.access import Owner, identify
from app.bodies import BASKET_SIZE
from app.json_input import MOST_VALUES, JsonError, parse_json
from app.problems import invalid
from app.routes import uploads
from app.routes.reading import Plan, stored_plan
from app.service import answer_body
from app.turns import compute
from app.workbench.form import Form, query_of, request_of, rest_of_plan
from app.workbench.steps import steps_of
from blocksale.kinds import kind_of
from blocksale.schema.errors import Fault, faults

router = APIRouter(prefix="/workbench", dependencies=[Depends(identify)], include_in_schema=False)

_REPLAN = uploads.Form(None, optional=("fills", "bars"))


@router.post("/query")
async def upload_query(http: Request) -> Response:
    return await _answer_form(http, query_of)


@router.post("/request")
async def job_request(http: Request) -> Response:
    return await _answer_form(http, request_of)


@router.get("/steps/{job_id}")
async def job_steps(http: Request, owner: Owner, job_id: str) -> Response:
    def answer(plan: Plan) -> bytes:
        request = kind_of(job_id).request.model_validate_json(plan.request)
        return to_json(steps_of(request, from_json(plan.result)))

    async with stored_plan(http, owner, job_id) as plan:
        steps = await compute(lambda: answer(plan), plan.size)
    return Response(steps, media_type="application/json")


@router.post("/replan")
async def rest_of_job(http: Request, owner: Owner, job: str) -> Response:
    async with _REPLAN.read(http) as parts, stored_plan(http, owner, job) as plan:
        values = {name: text for name, text in http.query_params.items() if name != "job"}
        return await _REPLAN.reply(
            http, lambda: rest_of_plan(plan.request, values, parts), parts.size + plan.size
        )


async def _answer_form(http: Request, read: Callable[[Form], object]) -> Response:
    """A form may hold a whole basket's request, so it has a basket's limits."""

    def answer(content: bytes) -> bytes:
        try:
            form = Form.model_validate(parse_json(content, MOST_VALUES * BASKET_SIZE.multiple))
            return to_json(read(form))
        except JsonError as error:
            raise invalid(Fault("", str(error)), status=400) from None
        except ValidationError as error:
            raise invalid(*faults(error.errors(include_input=False)), list_all=True) from None

    return await answer_body(http, answer, BASKET_SIZE)
