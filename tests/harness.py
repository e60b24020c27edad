"""Real `blocksale` and Valkey processes on loopback, for tests and benchmarks.

with running_service({"BLOCKSALE_WORKERS": "1"}) as service:
    job = service.solve({"prices": [3, 4], "quantity": 10})
"""

import atexit
import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

import httpx
import psutil
import pytest
import redis
from prometheus_client.parser import text_string_to_metric_families

from blocksale.kinds import kind_of
from worker.embedded.valkey_program import valkey_program

T = TypeVar("T")
Json = dict[str, Any]

BLOCKSALE = str(Path(sys.executable).with_name("blocksale"))
START_SECONDS = 240  # enough to compile the kernels on a busy machine


def eventually(check: Callable[[], T], seconds: float = 60) -> T:
    """The first true answer of `check`. A server that is not there yet counts as false."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        with suppress(httpx.TransportError, redis.ConnectionError):
            if answer := check():
                return answer
        time.sleep(0.05)
    raise TimeoutError(f"Still false after {seconds} s")


def free_port() -> int:
    """A port that stays this process's own, also while a server on it is down.

    Linux lets a server listen where a socket is merely bound, but gives that port to nobody else.
    """
    holder = socket.socket()
    holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    holder.bind(("127.0.0.1", 0))
    port = holder.getsockname()[1]
    if sys.platform == "linux":
        atexit.register(holder.close)
    else:
        holder.close()
    return port


def installed(tool: str) -> str:
    """A tool's path. Without the tool the test skips, or in CI fails."""
    if path := shutil.which(tool) or shutil.which(tool, path="/usr/sbin"):
        return path
    return (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{tool} is not installed")


def blocksale_after(code: str) -> list[str]:
    """The `blocksale` command, run after some code that shortens a wait or plants a fault."""
    return [sys.executable, "-P", "-c", f"{code}\nfrom blocksale.__main__ import main\nmain()"]


def is_store(process: psutil.Process) -> bool:
    return process.name().startswith(("valkey", "redis"))


def route_for(request: Mapping[str, Any]) -> str:
    return "/v1/baskets" if "orders" in request else "/v1/jobs"


def path_of(job_id: str) -> str:
    return f"/v1/{kind_of(job_id).collection}/{job_id}"


def is_alive(process: psutil.Process) -> bool:
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


class Program:
    """A command that can be killed and started again. Each run has its own process group."""

    def __init__(self, command: Sequence[str], folder: Path, env: Mapping[str, str]) -> None:
        left_out = ("BLOCKSALE_", "PYTHONDONTWRITEBYTECODE")  # bytecode shortens every start
        inherited = {k: v for k, v in os.environ.items() if not k.startswith(left_out)}
        self.command = list(command)
        self.env = {**inherited, **env}
        self._folder = folder
        self._log = folder / f"output-{os.urandom(4).hex()}.log"
        self._runs: list[subprocess.Popen[bytes]] = []
        self._forgotten = 0
        self.start()

    def start(self) -> None:
        with self._log.open("ab") as log:
            self.process = subprocess.Popen(
                self.command,
                cwd=self._folder,
                env=self.env,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        self._runs.append(self.process)

    @property
    def output(self) -> str:
        return self._log.read_bytes()[self._forgotten :].decode()

    def events(self, event: str) -> list[Json]:
        """The lines of the log whose event starts so."""
        lines = [json.loads(line) for line in self.output.split("\n")[:-1] if line.startswith("{")]
        return [line for line in lines if line["event"].startswith(event)]

    def forget_output(self) -> None:
        """Start the output anew, unless it tells of a proof that failed the solver's own checks."""
        output = self.output
        self._forgotten += len(output.encode())
        assert "proof dropped" not in output, output

    def revive(self) -> None:
        if self.process.poll() is not None:
            self.start()

    def children(self, recursive: bool = False) -> list[psutil.Process]:
        found = psutil.Process(self.process.pid).children(recursive)
        return [child for child in found if is_alive(child)]

    def kill(self) -> None:
        """kill -9 of the process alone."""
        self.process.kill()
        self.process.wait()

    def kill_group(self) -> None:
        """kill -9 of the process and all that it started."""
        os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()

    def close(self) -> None:
        for run in self._runs:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(run.pid, signal.SIGKILL)
            run.wait()
        self.forget_output()


class Valkey(Program):
    """An external server, as durable as the embedded one."""

    def __init__(self, folder: Path, *options: str) -> None:
        self.port = free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        self.folder = Path(tempfile.mkdtemp(dir=folder))
        self.client = redis.Redis.from_url(self.url, decode_responses=True)
        durable = ["--appendonly", "yes", "--appendfsync", "always", "--save", ""]
        address = ["--bind", "127.0.0.1", "--port", str(self.port)]
        super().__init__(
            [str(valkey_program().path), *address, *durable, *options], self.folder, {}
        )
        eventually(self.client.ping)


class Service(Program):
    """`blocksale serve`, and a client for it that bears the first API key, if there are any."""

    def __init__(
        self, folder: Path, env: Mapping[str, str], data_dir: Path | None, command: Sequence[str]
    ) -> None:
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.data_dir = data_dir or folder / "data"
        key = env.get("BLOCKSALE_API_KEYS", "").split(",")[0]
        headers = {"Authorization": f"Bearer {key}"} if key else {}
        self.client = httpx.Client(base_url=self.url, headers=headers, timeout=90, trust_env=False)
        options = ["--port", str(self.port), "--data-dir", str(self.data_dir)]
        super().__init__([*command, "serve", *options], folder, env)

    def wait_until_ready(self, probe: str = "/readyz") -> None:
        def answers() -> bool:
            if self.process.poll() is not None:
                raise RuntimeError(f"blocksale serve ended:\n{self.output}")
            return self.client.get(probe).is_success

        eventually(answers, START_SECONDS)

    def submit(self, request: Mapping[str, Any]) -> str:
        return self._post(request, wait=0)["id"]

    def solve(self, request: Mapping[str, Any]) -> Json:
        """Submit a request, and give its job once that has ended."""
        job = self._post(request, wait=60)
        while job["finished_at"] is None:
            job = self.job(job["id"], wait=60)
        return job

    def job(self, job_id: str, wait: float = 0) -> Json:
        return self.client.get(f"{path_of(job_id)}?wait={wait}").raise_for_status().json()

    def job_when(self, job_id: str, seconds: float = 60, **wanted: object) -> Json:
        """The job, as soon as it has the `wanted` fields. Outages are sat out."""

        def matching() -> Json:
            job = self.client.get(path_of(job_id)).json()
            return job if wanted.items() <= job.items() else {}

        return eventually(matching, seconds)

    def metric(self, name: str, **labels: str) -> float:
        """The sum of a metric's samples that have these labels."""
        text = self.client.get("/metrics").raise_for_status().text
        samples = [s for family in text_string_to_metric_families(text) for s in family.samples]
        values = [s.value for s in samples if s.name == name and labels.items() <= s.labels.items()]
        assert values, f"There is no metric {name} with {labels}"
        return sum(values)

    def _post(self, request: Mapping[str, Any], wait: float) -> Json:
        path = f"{route_for(request)}?wait={wait}"
        return self.client.post(path, json=request).raise_for_status().json()

    def close(self) -> None:
        self.client.close()
        super().close()


class Lab(ExitStack):
    """Starts programs in a temporary folder, and leaves neither behind."""

    def __init__(self) -> None:
        super().__init__()
        self.folder = Path(self.enter_context(tempfile.TemporaryDirectory(prefix="blocksale-")))

    def serve(
        self,
        env: Mapping[str, str] = {},
        data_dir: Path | None = None,
        command: Sequence[str] = (BLOCKSALE,),
    ) -> Service:
        service = Service(self.folder, env, data_dir, command)
        self.callback(service.close)
        return service

    def worker(self, env: Mapping[str, str], command: Sequence[str] = (BLOCKSALE,)) -> Program:
        return self.run([*command, "worker"], env)

    def run(self, command: Sequence[str], env: Mapping[str, str] = {}) -> Program:
        program = Program(command, self.folder, env)
        self.callback(program.close)
        return program

    def gateway(
        self, env: Mapping[str, str] = {}, command: Sequence[str] = (BLOCKSALE,)
    ) -> Service:
        """A gateway that answers, with no worker. It gets a new server if `env` names none."""
        url = env.get("BLOCKSALE_REDIS_URL") or self.valkey().url
        gateway = self.serve({**env, "BLOCKSALE_REDIS_URL": url}, command=command)
        gateway.wait_until_ready("/healthz")
        return gateway

    def valkey(self, *options: str) -> Valkey:
        valkey = Valkey(self.folder, *options)
        self.callback(valkey.close)
        return valkey


@contextmanager
def running_service(env: Mapping[str, str] = {}) -> Iterator[Service]:
    """`blocksale serve` with these settings, on a free port and a new data folder, once ready."""
    with Lab() as lab:
        service = lab.serve(env)
        service.wait_until_ready()
        yield service
