"""The Celery message that carries a job's id.

It is spelt out here so that one Redis script can store a job and queue its message: no crash can
part the two, and a submit costs one round trip. The form is Celery's task protocol 2, in the
envelope of kombu's Redis transport.
"""

import json

from worker.jobs.lanes import Lane

TASK_NAME = "blocksale.solve"


def queue_of(lane: Lane) -> str:
    return f"blocksale:messages:{lane}"


def message_for(job_id: str, lane: Lane) -> str:
    return json.dumps(
        {
            "body": json.dumps([[job_id], {}, {}]),
            "content-type": "application/json",
            "content-encoding": "utf-8",
            "headers": {"task": TASK_NAME, "id": job_id},
            "properties": {
                "delivery_tag": job_id,
                "delivery_info": {"exchange": "", "routing_key": queue_of(lane)},
            },
        }
    )
