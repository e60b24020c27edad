import stat

import pytest

from worker.embedded.data_folder import occupy


@pytest.mark.parametrize(("other_files", "mode"), [([], 0o700), (["notes.txt"], 0o755)])
def test_an_existing_folder_is_closed_only_if_it_holds_nothing_else(tmp_path, other_files, mode):
    tmp_path.chmod(0o755)
    for name in other_files:
        (tmp_path / name).touch()
    with occupy(tmp_path) as store:
        assert [stat.S_IMODE(path.stat().st_mode) for path in (tmp_path, store)] == [mode, 0o700]
