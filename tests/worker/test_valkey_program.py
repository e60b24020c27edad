"""The machine's own server comes first, where it can open the store."""

from functools import partial
from pathlib import Path

import pytest

from tests.harness import eventually, installed
from tests.samples import SMALL
from worker.embedded.repair import repair_store
from worker.embedded.valkey_program import FILES, valkey_program
from worker.jobs.claims import Claims


@pytest.mark.parametrize(
    ("name", "script", "opens"),
    [
        ("valkey-server", "echo Valkey server v=9.0.3 sha=0", ["aof", "rdb"]),
        ("valkey-server", "echo Valkey server v=10.0.0 sha=0", ["aof", "rdb"]),
        ("valkey-server", "echo Valkey server v=8.1.1 sha=0", ["aof"]),
        ("valkey-server", "echo Server v=7.2.5 sha=0", ["aof"]),
        ("redis-server", "echo Redis server v=7.0.15 sha=0", ["aof"]),
        ("redis-server", "echo Redis server v=6.2.6 sha=0", []),
        ("redis-server", "echo Redis server v=8.0.2 sha=0", []),
        ("valkey-server", "exit 127", []),
    ],
)
@pytest.mark.parametrize("base", ["aof", "rdb"])
def test_the_copy_from_pip_is_the_last_resort(tmp_path, monkeypatch, name, script, opens, base):
    own = tmp_path / name
    own.write_text(f"#!/bin/sh\n{script}")
    own.chmod(0o755)
    (tmp_path / FILES).mkdir()
    (tmp_path / FILES / f"appendonly.aof.1.base.{base}").touch()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", ".")
    program = valkey_program(tmp_path)
    assert (program.path == own, program.from_pip) == (base in opens, base not in opens)


def is_rewritten(server):
    return not server.info()["aof_rewrite_in_progress"]


def test_jobs_stay_when_the_server_changes_and_each_start_names_it(lab, monkeypatch):
    own = lab.folder / "bin/redis-server"
    own.parent.mkdir()
    own.symlink_to(installed("redis-server"))
    jobs = []
    for path in ("", str(own.parent), ""):
        service = lab.serve({"PATH": path})
        service.wait_until_ready("/healthz")
        (told,) = service.events("The store runs on")
        assert ("from pip" in told["event"]) == (told["program"] != str(own)) == (not path)
        assert Path(told["program"]).resolve() in {Path(each.exe()) for each in service.children()}
        claims = Claims(f"unix://{service.data_dir}/store/valkey.sock")
        claims.redis.bgrewriteaof()  # which begins the store anew, in this server's own way
        eventually(partial(is_rewritten, claims.redis))
        jobs.append(service.submit(SMALL))
        claims.claim(jobs[-1], "a")
        claims.settle(jobs[-1], "a", "failed", {})
        assert [service.job(job)["id"] for job in jobs] == jobs
        service.kill_group()

    monkeypatch.setenv("PATH", str(own.parent))
    (file,) = service.data_dir.rglob("*.incr.aof")
    file.write_bytes(file.read_bytes() + bytes(99))
    assert "All were zeros" in " ".join(repair_store(service.data_dir))
