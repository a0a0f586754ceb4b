import os

import pytest

from core import files
from core.errors import InputError


def test_a_failing_write_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    (path := tmp_path / "result.json").write_text("old")

    def full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="No space"):
        files.write_atomically(path, "new")
    assert [(p.name, p.read_text()) for p in tmp_path.iterdir()] == [("result.json", "old")]


def test_an_oversized_file_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 10)
    (path := tmp_path / "big.toml").write_text("x" * 11)
    with pytest.raises(InputError, match="over the limit"):
        files.read_text(path)
