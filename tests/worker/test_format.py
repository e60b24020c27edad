"""Every release must open what format 1 stored. Never regenerate format_1.json."""

import json
from pathlib import Path

from app.job import Job, JobPage

# The Redis commands that rebuild a store with one ended job and one queued job.
COMMANDS = json.loads(Path(__file__).with_name("format_1.json").read_text())
SCHEDULE = [20000, 30000, 0]


def test_jobs_of_format_1_are_listed_read_and_run(cluster):
    with cluster.valkey.client.pipeline() as transaction:
        for command in COMMANDS:
            transaction.execute_command(*command)
        transaction.execute()
    client = cluster.gateway.client
    queued, ended = JobPage.model_validate(client.get("/v1/jobs").json()).jobs

    job = Job.model_validate(cluster.gateway.job(ended.id))
    assert (job.status, job.label, job.result.schedule) == ("succeeded", "ended", SCHEDULE)
    assert '"09:31",101.5,' in client.get(f"/v1/jobs/{ended.id}/schedule.csv").text
    assert cluster.gateway.job(queued.id, wait=60)["result"]["schedule"] == SCHEDULE
