"""`blocksale serve` as its operator meets it."""

import http.client
import os
import shlex
import signal
import socket
import stat
import subprocess
import sys

import pytest

from tests.harness import BLOCKSALE, START_SECONDS, eventually, is_alive, is_store
from tests.samples import SMALL, long_job


def refusal(*arguments: object, **settings: str) -> str:
    env = {**os.environ, **{f"BLOCKSALE_{name}": value for name, value in settings.items()}}
    command = [BLOCKSALE, *map(str, arguments)]
    run = subprocess.run(command, env=env, capture_output=True, text=True, timeout=60)
    assert run.returncode == 1
    (line,) = run.stderr.splitlines()
    return line


def test_the_request_that_it_prints_works(service):
    (command,) = [line for line in service.output.splitlines() if line.startswith("  curl")]
    _, url, _, body = shlex.split(command)
    assert url.startswith(service.url)
    assert service.client.post(url, content=body).json()["status"] == "succeeded"


def test_the_gateway_never_loads_numba(service):
    if sys.platform != "linux":
        pytest.skip("Only Linux lists a process's libraries")
    service.client.get(f"/v1/jobs/{service.solve(SMALL)['id']}/schedule.csv").raise_for_status()
    service.client.post("/v1/evaluations", json={**SMALL, "schedule": [1, 2, 3]}).raise_for_status()
    (worker,) = [child for child in service.children() if not is_store(child)]
    for process, loaded in ((worker, True), (worker.parent(), False)):
        assert any("numba" in each.path for each in process.memory_maps()) == loaded


def test_the_data_folder_and_the_server_are_private(service):
    for folder in (service.data_dir, service.data_dir / "store"):
        assert stat.S_IMODE(folder.stat().st_mode) == 0o700
    (valkey,) = [child for child in service.children() if is_store(child)]
    assert valkey.net_connections("inet") == []


def test_a_data_folder_in_use_is_refused(service):
    assert "in use by another" in refusal("serve", "--port", 0, "--data-dir", service.data_dir)
    assert service.solve(SMALL)["status"] == "succeeded"


def test_a_taken_port_is_refused(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        line = refusal("serve", "--port", taken.getsockname()[1], "--data-dir", tmp_path)
    assert "already in use. Choose another with --port" in line


def test_a_file_for_a_data_folder_is_refused():
    assert "Cannot use the data folder" in refusal("serve", "--port", 0, "--data-dir", __file__)


def test_a_damaged_store_is_reported(tmp_path):
    (tmp_path / "store/appendonlydir").mkdir(parents=True)
    (tmp_path / "store/appendonlydir/appendonly.aof.manifest").write_text("damaged\n")
    assert "valkey.log" in refusal("serve", "--port", 0, "--data-dir", tmp_path)


def test_without_keys_it_stays_on_loopback():
    # The folder is unusable, so that nothing could be served even if the check were gone.
    assert "BLOCKSALE_API_KEYS" in refusal("serve", "--host", "0.0.0.0", "--data-dir", __file__)


@pytest.mark.parametrize(
    ("name", "value"),
    [("MAX_STEPS", "many"), ("API_KEYS", " , "), ("REDIS_URL", "redis://:s3cret@[::1]?ssl=true")],
)
def test_a_bad_setting_is_named_and_not_quoted(name, value):
    line = refusal("worker", **{name: value})
    assert f"BLOCKSALE_{name}: " in line
    assert "s3cret" not in line


def test_a_worker_needs_a_redis():
    assert "BLOCKSALE_REDIS_URL" in refusal("worker")


@pytest.mark.parametrize("name", ["my 100% #1 desk?", "Zürich " * 20])
def test_it_runs_from_any_folder_with_any_data_path(lab, name):
    for package in ("app", "worker", "blocksale", "celery", "celeryconfig"):
        (lab.folder / package).mkdir()
        (lab.folder / package / "__init__.py").write_text("raise SystemExit('the wrong package')")
    service = lab.serve({"CELERY_BROKER_URL": "memory://"}, data_dir=lab.folder / name)
    service.wait_until_ready()
    assert service.solve(SMALL)["status"] == "succeeded"
    service.process.terminate()
    assert service.process.wait(60) == 0


def test_any_stop_answers_polls_hands_jobs_back_and_leaves_no_process(lab):
    stops = [(os.kill, signal.SIGTERM), (os.killpg, signal.SIGTERM), (os.killpg, signal.SIGINT)]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as it is under nohup
        stops.append((os.killpg, signal.SIGHUP))
    service = lab.serve({"BLOCKSALE_WORKERS": "1"})
    service.wait_until_ready("/healthz")
    job_id = service.submit(long_job())
    for attempt, (send, stop) in enumerate(stops, start=1):
        service.revive()
        service.job_when(job_id, START_SECONDS, status="running", attempts=attempt)
        poll = http.client.HTTPConnection("127.0.0.1", service.port)
        poll.request("GET", f"/v1/jobs/{job_id}?wait=60")
        eventually(lambda: service.job(job_id)["progress"]["lower_bound"])
        children = service.children(recursive=True)

        send(service.process.pid, stop)
        reply = poll.getresponse()
        assert reply.status == 200 or (send, stop, reply.status) == (*stops[1], 503)
        assert service.process.wait(60) == 0
        assert not any(map(is_alive, children))
        assert len(service.events("job handed back")) == attempt
    assert "Traceback" not in service.output
    assert not any(b"deaths" in path.read_bytes() for path in service.data_dir.rglob("*.aof"))


def test_ctrl_c_during_the_start_leaves_no_process(lab):
    service = lab.serve()
    children = eventually(service.children)
    os.killpg(service.process.pid, signal.SIGINT)
    assert service.process.wait(60) == 0
    assert not any(map(is_alive, children))
