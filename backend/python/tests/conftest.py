"""The tests run on the installed wheel, with real solvers: `cargo xtask test wheel`."""

import os
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import pytest


@pytest.fixture
def checkout() -> Path:
    return Path(__file__).parents[3]


@pytest.fixture(autouse=True)
def processes(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Iterator[Callable[[], list[str]]]:
    """Lists the test's processes. No test may leave one, or a temporary file."""
    scratch = tmp_path / "témp files"
    scratch.mkdir()
    monkeypatch.chdir(tmp_path)
    for name, value in {"TMPDIR": scratch, "WATCHED": tmp_path, "SUNLIT_SETTINGS": os.devnull}.items():
        monkeypatch.setenv(name, str(value))

    def is_ours(process: Path) -> bool:
        try:
            return f"WATCHED={tmp_path}\0".encode() in (process / "environ").read_bytes()
        except OSError:
            return False

    def listed() -> list[str]:
        return [process.name for process in Path("/proc").glob("[0-9]*") if is_ours(process)]

    yield listed
    deadline = time.monotonic() + 30
    while (left := [*listed(), *scratch.glob("sunlit-*")]) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert left == []
