"""The print, in Firefox. The other tests of pages drive Chromium."""

import io
import os
import re

import pypdf
import pytest

import hybrid
from tests.conftest import ROOT
from tests.firefox import firefox_path, running_firefox


@pytest.fixture(scope="module")
def firefox(tmp_path_factory):
    if not firefox_path():
        assert not os.environ.get("HYBRID_NEEDS_BROWSER"), "CI must have Firefox"
        pytest.skip("no Firefox, so its print is not checked")
    with running_firefox(tmp_path_factory.mktemp("profile")) as browser:
        yield browser


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "heading", "sheets"), [("kettle", "Prepared by", 3), ("shaft_cell", "Combination", 6)]
)
def test_no_page_is_blank(firefox, tmp_path, name, heading, sheets):
    line = hybrid.read(ROOT / "models" / f"{name}.csv")
    hybrid.save(line, hybrid.solve(line, 3), tmp_path / "plan.html")
    firefox.go_to((tmp_path / "plan.html").as_uri())
    pages = [page.extract_text().strip() for page in pypdf.PdfReader(io.BytesIO(firefox.printed())).pages]
    assert "" not in pages
    assert sum(page.count(heading) for page in pages) == sheets


def test_safari_is_told_what_not_to_select():
    styles = "".join(path.read_text("utf-8") for path in (ROOT / "hybrid").rglob("*.css"))
    assert styles.count("-webkit-user-select") == len(re.findall(r"(?<!-)user-select", styles)) > 0
