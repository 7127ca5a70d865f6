"""The oldest version of each tool: as declared, as tested, and as checked on import."""

import importlib.metadata
import re
import subprocess
import sys
from pathlib import Path

import pytest

from splitlp._tools import OLDEST


def test_the_extras_and_the_oldest_environment_have_the_same_versions():
    extras = re.findall(
        r"(\w+)>=([\d.]+) *; extra", " ".join(importlib.metadata.requires("splitlp"))
    )
    pinned = Path(__file__).with_name("requirements-oldest.txt").read_text()
    assert set(extras) == set(OLDEST.items()) <= set(re.findall(r"(\w+)==(\S+)", pinned))


@pytest.mark.parametrize("tool", OLDEST)
def test_an_older_tool_is_refused_with_the_version_needed(tool, tmp_path):
    """The tool's stand-in has nothing but a version, so the check must come before any use."""
    (tmp_path / f"{tool}.py").write_text("__version__ = '0.5.12rc1'")
    command = [sys.executable, "-c", f"import splitlp.{tool}"]
    errors = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stderr
    assert f"ImportError: splitlp.{tool} needs {tool} {OLDEST[tool]} or later, but 0.5.12" in errors
