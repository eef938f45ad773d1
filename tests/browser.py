"""Finds a browser to drive, and reads the report page in it."""

import os
import shutil

CHROMIUM_FLAGS = ["--disable-background-networking", "--disable-gpu"]


def chromium_path():
    """HYBRID_BROWSER, or a Chromium on the path, or None."""
    found = (shutil.which(name) for name in ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge"))
    return os.environ.get("HYBRID_BROWSER") or next(filter(None, found), None)


def shown_loads(page):
    return page.eval_on_selector_all("[data-load]", "nodes => nodes.map(node => Number(node.dataset.load))")


def flagged_violations(page):
    script = "all => all.map(v => [v.dataset.rule, JSON.parse(v.dataset.tasks).sort()])"
    return sorted(page.eval_on_selector_all("#violations li", script))


def saved(page, folder):
    with page.expect_download() as download:
        page.click("#save")
    download.value.save_as(folder / "saved.json")
    return folder / "saved.json"


def saved_text(page):
    """What `saved` gives, but quicker, as nothing is downloaded."""
    script = """() => new Promise((tell) => {
        URL.createObjectURL = (blob) => tell(blob.text());
        HTMLAnchorElement.prototype.click = () => {};
        document.getElementById("save").click();
    })"""
    return page.evaluate(script)
