"""Finds a browser to drive."""

import os
import shutil


def chromium_path():
    """HYBRID_BROWSER, or a Chromium on the path, or None."""
    found = (shutil.which(name) for name in ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge"))
    return os.environ.get("HYBRID_BROWSER") or next(filter(None, found), None)
