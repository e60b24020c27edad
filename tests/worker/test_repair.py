"""A store with a damaged end is repaired by the command that `serve` advises."""

import shlex
import subprocess

import pytest

from tests.harness import BLOCKSALE, START_SECONDS
from tests.samples import SMALL
from worker.embedded.repair import repair_store
from worker.settings import StartupError

WRITE = b"*3\r\n$3\r\nSET\r\n$1\r\na\r\n$1\r\nb\r\n"


def test_a_tail_of_zeros_is_cut_off_and_a_copy_is_kept(lab):
    service = lab.serve(data_dir=lab.folder / "my data")
    service.wait_until_ready("/healthz")
    job_id = service.submit(SMALL)
    with pytest.raises(StartupError, match="in use"):
        list(repair_store(service.data_dir))
    service.kill_group()
    (file,) = service.data_dir.rglob("*.incr.aof")
    file.write_bytes(damaged := file.read_bytes() + bytes(4096))

    service.start()
    assert service.process.wait(START_SECONDS) == 1
    _, *advised = shlex.split(service.output.rpartition("run: ")[2])
    assert "All were zeros" in subprocess.check_output([BLOCKSALE, *advised], text=True)
    (copy,) = service.data_dir.glob("store/before-repair-*/*.incr.aof")
    assert copy.read_bytes() == damaged

    service.start()
    service.job_when(job_id, id=job_id)


@pytest.fixture
def file(tmp_path):
    folder = tmp_path / "store/appendonlydir"
    folder.mkdir(parents=True)
    (folder / "appendonly.aof.manifest").write_text("file appendonly.aof.1.incr.aof seq 1 type i\n")
    return folder / "appendonly.aof.1.incr.aof"


def test_a_sound_store_is_left_alone(tmp_path, file):
    file.write_bytes(WRITE)
    assert "nothing was changed" in " ".join(repair_store(tmp_path))
    assert (file.read_bytes(), list(tmp_path.glob("store/before-*"))) == (WRITE, [])


def test_a_file_of_zeros_alone_is_emptied(tmp_path, file):
    file.write_bytes(bytes(4096))
    assert "All were zeros" in " ".join(repair_store(tmp_path))
    assert file.read_bytes() == b""


@pytest.mark.parametrize("tail", [WRITE[:9] + bytes(99), bytes(99) + WRITE], ids=["torn", "hole"])
def test_a_loss_of_data_is_told(tmp_path, file, tail):
    file.write_bytes(WRITE + tail)
    assert "may be lost" in " ".join(repair_store(tmp_path))
    assert file.read_bytes() == WRITE


def test_other_damage_and_a_wrong_folder_are_told(tmp_path, file):
    with pytest.raises(StartupError, match="no store"):
        list(repair_store(tmp_path / "other"))
    with pytest.raises(StartupError, match="cannot be repaired"):
        list(repair_store(tmp_path))
