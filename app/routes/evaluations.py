"""Pricing and checking a schedule that the caller brings."""

from fastapi import APIRouter, Request, Response

from app.bodies import BODY_REFUSALS, check_steps, documented_body, parse_order
from app.problems import documented
from app.service import answer_body, service_of
from blocksale import Evaluation, evaluate
from blocksale.reports.evaluation import EvaluationRequest

router = APIRouter(tags=["Tools"])


@router.post(
    "/evaluations",
    response_model=Evaluation,
    responses=documented(*BODY_REFUSALS),
    openapi_extra=documented_body(EvaluationRequest),
)
async def evaluate_schedule(http: Request) -> Response:
    """What a schedule of your own earns, and which constraints it breaks. Nothing is stored."""

    def answer(content: bytes) -> str:
        request = parse_order(content, EvaluationRequest)
        check_steps(request, service_of(http).settings.max_steps)
        return evaluate(request).model_dump_json()

    return await answer_body(http, answer)
