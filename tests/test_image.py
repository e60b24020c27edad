"""The image's health check, run as Docker runs it, but on a real process in place of process 1."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.harness import free_port

DOCKERFILE = (Path(__file__).parents[1] / "Dockerfile").read_text().replace("\\\n", "")

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="The image runs on Linux")


def is_healthy(program, port):
    (check,) = re.findall(r"^HEALTHCHECK .*? CMD (.*)", DOCKERFILE, re.MULTILINE)
    check = check.replace("/proc/1/", f"/proc/{program.process.pid}/").replace("8000", str(port))
    path = os.pathsep.join([str(Path(sys.executable).parent), os.defpath])
    return subprocess.run(["sh", "-c", check], env={"PATH": path}).returncode == 0


def test_a_gateway_is_healthy_only_if_it_answers(service):
    assert is_healthy(service, service.port)
    assert not is_healthy(service, free_port())


def test_a_worker_is_not_asked_for_http(lab):
    worker = lab.worker({"BLOCKSALE_REDIS_URL": lab.valkey().url})
    assert is_healthy(worker, free_port())
