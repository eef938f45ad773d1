"""What Windows does differently, played on any system."""

import os
import shlex
import subprocess
import tempfile
from types import SimpleNamespace

import pytest

import hybrid
from hybrid.data import option_names as spelling
from hybrid.engines.core.compiler import cache_folder
from hybrid.studies import pools


@pytest.fixture
def denied(monkeypatch):
    """Denies every new file, where `tempfile` would take that for a name in use and try on."""

    def deny(*_, **__):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(os, "open", deny)
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda **_: pytest.fail("this would hang on Windows"))
    yield
    monkeypatch.undo()


def test_a_denied_output_folder_is_tried_once(tmp_path, denied):
    with pytest.raises(hybrid.InputError, match="Permission denied"):
        hybrid.template(tmp_path / "line.csv")


def test_a_denied_cache_folder_is_passed_over(denied):
    assert cache_folder.__wrapped__() is None


def test_a_pool_has_at_most_61_processes(monkeypatch):
    monkeypatch.setattr(pools, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(pools, "cores", lambda: 128)
    assert (pools.process_count(None, 1), pools.process_count(None, 4)) == (61, 32)
    with pytest.raises(hybrid.InputError, match="at most 61"):
        pools.process_count(62, 1)


@pytest.mark.parametrize("name", ["Mary Ann", "O'Brien", 'the "new" one', "it's $5", "a & b\\"])
def test_a_command_is_quoted_for_the_shell_that_gets_it(monkeypatch, name):
    monkeypatch.setattr(spelling, "sys", SimpleNamespace(platform="linux"))
    assert shlex.split(spelling.as_command(["--absent", name])) == ["--absent", name]
    monkeypatch.setattr(spelling, "sys", SimpleNamespace(platform="win32"))
    expected = '--absent "O\'Brien"' if name == "O'Brien" else subprocess.list2cmdline(["--absent", name])
    assert spelling.as_command(["--absent", name]) == spelling.as_flag("absent", name, True) == expected
