"""An installed wheel holds one top-level name, and works beside a user's `app` and `worker`."""

import json
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import httpx
import pytest

from tests.harness import START_SECONDS, Program, eventually, free_port

ROOT = Path(__file__).parents[1]
ORDER = {"prices": [3, 5, 4], "quantity": 9, "max_per_step": 3}
COMMANDS = {"script": ["blocksale"], "module": ["python", "-m", "blocksale"]}
USERS_FILES = {"package": "{}/__init__.py", "folder": "{}/mine.py", "module": "{}.py"}


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", folder]
    subprocess.run(build, cwd=ROOT, check=True)
    return next(folder.glob("*.whl"))


@pytest.fixture(scope="module")
def scripts(wheel):
    """The bin folder of a venv with the wheel. It borrows our dependencies, but not this clone."""
    home = wheel.with_name("venv")
    venv.create(home, symlinks=True)
    pip = [sys.executable, "-m", "pip", "--python", home / "bin" / "python"]
    subprocess.run([*pip, "install", "--no-deps", "--no-index", "--no-compile", wheel], check=True)
    (site_packages,) = home.glob("lib/*/site-packages")
    (site_packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    return home / "bin"


@pytest.fixture(params=USERS_FILES)
def project(request, lab, monkeypatch):
    """A user's project, which is both the current folder and on PYTHONPATH."""
    for name in ("app", "worker"):
        file = lab.folder / USERS_FILES[request.param].format(name)
        file.parent.mkdir(exist_ok=True)
        file.write_text("")
    monkeypatch.chdir(lab.folder)
    monkeypatch.setenv("PYTHONPATH", str(lab.folder))
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)  # bytecode shortens every start
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")  # this copy would compile its kernels anew
    return lab.folder


def test_it_holds_every_source_file_under_one_name(wheel):
    names = [name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info/" not in name]
    assert {name.partition("/")[0] for name in names} == {"blocksale"}
    sources = {
        str(path.relative_to(ROOT))
        for package in ("app", "blocksale", "worker")
        for path in (ROOT / package).rglob("*.*")
        if "__pycache__" not in path.parts and not path.name.startswith(".")
    }
    assert {name.removeprefix("blocksale/_programs/") for name in names} >= sources


def test_the_users_own_imports_stay_theirs(scripts, project):
    program = (
        f"import blocksale; blocksale.solve({ORDER}); import app, worker\n"
        "for each in app, worker: print(each.__file__ or each.__path__[0])"
    )
    places = subprocess.check_output([scripts / "python", "-c", program], text=True).splitlines()
    assert [Path(place).is_relative_to(project) for place in places] == [True, True]


@pytest.mark.parametrize(
    ("project", "command"),
    [("package", "module"), ("folder", "script"), ("module", "script")],
    indirect=["project"],
)
def test_it_serves_and_solves(scripts, project, command, lab):
    program, *arguments = COMMANDS[command]
    blocksale = [str(scripts / program), *arguments]
    port = free_port()
    serve = [*blocksale, "serve", "--port", str(port), "--data-dir", "data"]
    server = Program(serve, project, {"BLOCKSALE_WORKERS": "1"})
    lab.callback(server.close)

    solve = [*blocksale, "solve", "-", "--json"]
    result = json.loads(subprocess.check_output(solve, input=json.dumps(ORDER), text=True))
    assert result["schedule"] == [3, 3, 3]

    with httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=60, trust_env=False) as client:
        eventually(lambda: client.get("/readyz").is_success, START_SECONDS)
        assert client.get("/").is_success
        job = client.post("/v1/jobs?wait=30", json=ORDER).json()
    assert job["result"]["schedule"] == [3, 3, 3]
