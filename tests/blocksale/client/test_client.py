"""`Client`, against a real service, and through a proxy that can fail."""

import json
import pickle
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from blocksale import Client, solve
from tests.blocksale.client.proxies import LOSE_THE_REPLY, refusal
from tests.harness import eventually, free_port
from tests.samples import SMALL, long_job


@pytest.fixture
def client(proxy):
    with Client(proxy.url) as client:
        yield client


def jobs_labelled(service, label):
    jobs = service.client.get("/v1/jobs?limit=200").json()["jobs"]
    return [job for job in jobs if job["label"] == label]


@pytest.mark.parametrize("slash", ["", "/"])
def test_it_gives_what_solve_gives_under_a_path_prefix(proxy, slash):
    request = SMALL | {"prices": np.array(SMALL["prices"]), "quantity": np.int64(50_000)}
    with Client(proxy.url + slash) as client:
        result = client.solve(request)
    assert result.model_dump(exclude={"seconds"}) == solve(SMALL).model_dump(exclude={"seconds"})


def test_a_key_finds_its_job_again_and_no_other(client):
    job = client.submit(SMALL, idempotency_key="ordre n° 7")
    assert client.submit(SMALL, idempotency_key="ordre n° 7").id == job.id
    assert client.submit(SMALL).id != job.id
    assert client.wait(job.id) == client.job(job).result
    assert client.request(job).prices == SMALL["prices"]
    error = refusal(client.submit, SMALL | {"quantity": 5}, idempotency_key="ordre n° 7")
    assert (error.status, error.errors[0].field) == (422, "Idempotency-Key")


def test_a_submit_whose_reply_is_lost_makes_one_job(client, proxy, service):
    full = json.dumps({"detail": "The queue is full.", "errors": []}).encode()
    proxy.mishaps += [LOSE_THE_REPLY, (502, b"<h1>Bad gateway</h1>"), (429, full)]
    assert client.solve(SMALL | {"label": "lost reply"}).optimal
    assert not proxy.mishaps
    assert len(jobs_labelled(service, "lost reply")) == 1


def test_an_outage_that_lasts_says_how_to_find_the_job(client, proxy):
    client.outage_seconds = 0
    proxy.mishaps += [LOSE_THE_REPLY]
    key = refusal(client.submit, SMALL).idempotency_key
    job = client.submit(SMALL, idempotency_key=key)
    client.outage_seconds = 0.1
    proxy.mishaps += [(504, b"", ("Retry-After", "3600"))] * 2
    error = refusal(client.wait, job.id)
    assert (error.status, error.job_id) == (504, job.id)
    assert client.wait(error.job_id).optimal


def test_it_reports_progress_and_stops_with_the_best_so_far(client):
    seen = []
    result = client.solve(
        long_job(), on_progress=seen.append, should_stop=lambda: seen[-1].lower_bound is not None
    )
    assert result.stopped_by == "cancel"
    assert seen[-1].lower_bound <= result.lower_bound <= result.upper_bound


def test_ctrl_c_leaves_no_job_running(client, service):
    def press_ctrl_c(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        client.solve(long_job() | {"label": "interrupted"}, on_progress=press_ctrl_c)
    (job,) = jobs_labelled(service, "interrupted")
    assert client.job(job["id"], wait=30).status == "cancelled"


@pytest.mark.parametrize(
    ("fields", "field"),
    [({"prices": [3, -4]}, "prices[1]"), ({"options": {"time_limit": 1e6}}, "options.time_limit")],
)
def test_a_refusal_carries_the_problems_fields(client, service, fields, field):
    problem = service.client.post("/v1/jobs", json=SMALL | fields).json()
    error = pickle.loads(pickle.dumps(refusal(client.solve, SMALL | fields)))
    assert (error.status, str(error), error.errors[0].field) == (422, problem["detail"], field)
    assert [fault._asdict() for fault in error.errors] == problem["errors"]


def test_an_unknown_job(client):
    error = refusal(client.cancel, "no such?job")
    assert (error.status, error.job_id) == (404, "no such?job")


@pytest.mark.parametrize(
    ("mishap", "words"),
    [
        ((200, b"<h1>Welcome</h1>"), "not how blocksale answers"),
        ((404, b'{"detail": "Not Found"}'), "not how blocksale answers"),
        ((401, b""), "asks for a login"),
        ((407, b""), "login: give it in the proxy's URL"),
        ((413, b"<h1>Too large</h1>"), "too large for a proxy"),
        ((301, b"", ("Location", "/moved")), "points to /moved"),
    ],
)
def test_another_kind_of_server_is_named_at_once(client, proxy, mishap, words):
    proxy.mishaps += [mishap]
    assert words in refusal(client.solve, SMALL).detail


@pytest.mark.parametrize("url", ["", "localhost:8000", "ftp://127.0.0.1", "http://127.0.0.1:x"])
def test_a_url_that_cannot_work(url):
    assert "write the URL as" in refusal(Client, url).detail


def test_a_login_in_the_url_does_not_silently_replace_the_key():
    assert "not both" in refusal(Client, "http://me:s3cret@127.0.0.1", "key").detail


@pytest.mark.parametrize(
    ("headers", "seconds"),
    [
        ({"Retry-After": "7"}, 7),
        ({"Retry-After": "Wed, 21 Oct 2015 07:28:09 GMT", "Date": "21 Oct 2015 07:28:00 GMT"}, 9),
        ({"Retry-After": "Wed, 21 Oct 2015 07:28:09 GMT"}, 0.5),
        ({"Retry-After": "Wed, 21 Oct 99999 07:28:09 GMT"}, 0.5),
        ({"Retry-After": "soon"}, 0.5),
    ],
)
def test_it_waits_as_long_as_it_is_asked_to(client, proxy, monkeypatch, caplog, headers, seconds):
    pauses = []
    monkeypatch.setattr("time.sleep", pauses.append)
    proxy.mishaps += [(429, b"", *headers.items())]
    client.submit(SMALL)
    assert seconds <= pauses[0] <= 1.5 * seconds
    assert "a proxy limits the rate" in caplog.text


def test_no_error_shows_a_secret():
    assert "s3" not in refusal(Client, "http://127.0.0.1", "s3\ncret").detail
    assert "s3" not in refusal(Client, "http://me:s3/cret@127.0.0.1").detail
    with Client(f"http://me:s3cret@127.0.0.1:{free_port()}", outage_seconds=0) as client:
        assert refusal(client.solve, SMALL).detail.startswith("Cannot reach http://127.0.0.1:")


def test_a_job_that_the_first_release_stored(lab):
    valkey = lab.valkey()
    commands = json.loads((Path(__file__).parents[2] / "worker/format_1.json").read_text())
    for command in commands:
        valkey.client.execute_command(*command)
    gateway = lab.serve({"BLOCKSALE_REDIS_URL": valkey.url})
    with Client(gateway.url, outage_seconds=240) as client:
        result = client.wait(commands[0][1].rpartition(":")[2])
    assert (result.schedule, result.proceeds) == ([20000, 30000, 0], 5028693.156922871)
    assert (result.costs, result.risk) == (None, None)


def test_a_job_is_followed_through_a_restart(lab, caplog):
    service = lab.serve({"BLOCKSALE_API_KEYS": "s3cret", "BLOCKSALE_WORKERS": "1"})
    service.wait_until_ready()
    with Client(service.url) as stranger:
        assert refusal(stranger.solve, SMALL).status == 401
    with Client(service.url, "s3cret", outage_seconds=240) as client, ThreadPoolExecutor() as pool:
        ahead, dropped, job = map(client.submit, [long_job()] * 3)
        client.cancel(dropped)
        assert "before it had a schedule" in refusal(client.wait, dropped).detail
        client.cancel(ahead)
        stop = threading.Event()
        waiting = pool.submit(client.wait, job, should_stop=stop.is_set)
        service.kill_group()
        eventually(lambda: "trying again" in caplog.text)
        service.start()
        eventually(lambda: client.job(job).progress.lower_bound, 240)
        stop.set()
        assert sum(waiting.result().schedule) == long_job()["quantity"]
