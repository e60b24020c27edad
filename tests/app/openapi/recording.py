"""Real replies to the schema's example requests. `make examples` saves them for the schema."""

import json
from collections import defaultdict

from app.example_requests import EXAMPLE_REQUESTS
from app.openapi import EXAMPLE_REPLIES
from tests.harness import Lab

SALE = "A desk's sale"
PAIR = "A sale hedged by a purchase"


def operations(schema):
    """The verb, path and description of each operation, by its id."""
    return {
        spec["operationId"]: (verb, path, spec)
        for path, item in schema["paths"].items()
        for verb, spec in item.items()
    }


def example_call(spec):
    """The query and the body that Swagger UI offers first."""
    parameters = spec.get("parameters", [])
    call = {"params": {each["name"]: each["example"] for each in parameters if "example" in each}}
    for kind, media in list(spec.get("requestBody", {}).get("content", {}).items())[:1]:
        body = media.get("example") or next(iter(media["examples"].values()))["value"]
        if kind == "multipart/form-data":
            call["files"] = {name: "".join(texts).encode() for name, texts in body.items()}
        else:
            call["content" if isinstance(body, str) else "json"] = body
    return call


class Recorder:
    def __init__(self, client):
        self._client = client
        self._operations = operations(client.get("/openapi.json").json())
        self.replies = defaultdict(lambda: defaultdict(dict))

    def call(self, operation, name, job_id=None, **changes):
        verb, path, spec = self._operations[operation]
        reply = self._client.request(verb, path.format(id=job_id), **example_call(spec) | changes)
        body = reply.json() if "json" in reply.headers["content-type"] else reply.text
        self.replies[operation][str(reply.status_code)][name] = body
        return body


def record(lab):
    env = {"BLOCKSALE_REDIS_URL": lab.valkey().url, "BLOCKSALE_WORKERS": "1"}
    service = lab.serve(env)
    service.wait_until_ready("/healthz")
    recorder = Recorder(service.client)
    call = recorder.call
    sale = EXAMPLE_REQUESTS[SALE]

    # There is no worker yet, so this job stays in the queue.
    queued = call("submit_job", "Queued", json=sale, params={})["id"]
    call("download_schedule", "Still queued", queued)
    call("cancel_job", "Cancelled in the queue", queued)
    service.client.delete(f"/v1/jobs/{queued}").raise_for_status()
    call("submit_job", "Too much for its caps", json=sale | {"max_participation": 0.05})
    queued = call("submit_basket", "Queued", params={})["id"]
    call("cancel_basket", "Cancelled in the queue", queued)
    service.client.delete(f"/v1/baskets/{queued}").raise_for_status()
    call("check_alive", "Alive")

    lab.worker(env)
    service.wait_until_ready()
    call("check_ready", "Ready")
    jobs = {name: call("submit_job", name, json=each) for name, each in EXAMPLE_REQUESTS.items()}
    for operation in ("read_job", "read_request", "download_schedule", "download_orders"):
        call(operation, SALE, jobs[SALE]["id"])
    call("list_jobs", "The newest job", params={"limit": 1})
    basket = call("submit_basket", PAIR)["id"]
    for operation in ("read_basket", "read_basket_request", "download_basket_schedule"):
        call(operation, PAIR, basket)
    call("download_basket_orders", PAIR, basket)
    call("list_baskets", "The newest basket", params={"limit": 1})
    call("evaluate_schedule", "The example schedule")
    call("read_prices", "The example file")
    call("forecast", "The example bars")
    call("forecast_basket", "The example list")
    call("review_fills", SALE, params={"job": jobs[SALE]["id"]})
    call("calibrate_impact", "Two orders")

    metrics = call("read_metrics", "One of the metrics").splitlines(keepends=True)
    ended = "".join(line for line in metrics if "blocksale_jobs_ended_total" in line)
    recorder.replies["read_metrics"]["200"]["One of the metrics"] = ended
    return recorder.replies


if __name__ == "__main__":
    with Lab() as lab:
        EXAMPLE_REPLIES.write_text(json.dumps(record(lab), indent=1) + "\n")
