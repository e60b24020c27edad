"""A desk's program on the client that openapi-python-client made. It takes a URL and a key."""

import io
import sys
from pathlib import Path

from generated import AuthenticatedClient
from generated.api.baskets import download_basket_schedule, list_baskets, read_basket, submit_basket
from generated.api.jobs import download_schedule, list_jobs, read_job, submit_job
from generated.api.tools import forecast, read_prices
from generated.models import (
    Basket,
    BasketOrder,
    Job,
    PowerPenalty,
    Problem,
    ReadPricesFilesBody,
    Request,
)
from generated.types import File

PRICES = b"Date,Close\n2025-03-03,101.2\n2025-03-04,101.5\n"

url, key = sys.argv[1:]
client = AuthenticatedClient(
    url, key, raise_on_unexpected_status=True, httpx_args={"trust_env": False}
)

file = read_prices.sync(client=client, body=File(io.BytesIO(PRICES)))
form = ReadPricesFilesBody(file=File(io.BytesIO(PRICES), "prices.csv"))
assert file.prices == read_prices.sync(client=client, body=form).prices == [101.2, 101.5]

request = Request(file.prices, 1000, penalty=PowerPenalty("power"), impact_bps=20, max_per_step=500)
job = submit_job.sync(client=client, body=request, idempotency_key="generated")
assert isinstance(job, Job), job
while job.finished_at is None:
    job = read_job.sync(job.id, client=client, wait=30)
assert job.result.optimal
assert job.result.schedule == [500, 500]
assert len(download_schedule.sync(job.id, client=client).splitlines()) == 3
assert [each.id for each in list_jobs.sync(client=client).jobs] == [job.id]

bars = File(io.BytesIO(Path("bars.csv").read_bytes()))
request = forecast.sync(client=client, body=bars, quantity=5000).request
assert sum(submit_job.sync(client=client, body=request, wait=50).result.schedule) == 5000

orders = [BasketOrder(file.prices, 1000, name, impact_bps=20, volatility_bps=30) for name in "AB"]
pair = Basket(orders, correlation=[[1, 0.5], [0.5, 1]], risk_aversion=1e-5)
job = read_basket.sync(submit_basket.sync(client=client, body=pair).id, client=client, wait=50)
assert [sum(plan.schedule) for plan in job.result.orders] == [1000, 1000]
assert len(download_basket_schedule.sync(job.id, client=client).splitlines()) == 5
assert [each.id for each in list_baskets.sync(client=client).jobs] == [job.id]

refusal = submit_job.sync(client=client, body=Request([101.2, -1], 1000))
assert isinstance(refusal, Problem), refusal
assert (refusal.status, refusal.errors[0].field) == (422, "prices[1]")
