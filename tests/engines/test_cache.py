"""The compile cache, used by processes of their own."""

import os
import subprocess
import sys


def test_a_damaged_cache_is_compiled_anew_and_mended(folder):
    def compiles():
        command = [sys.executable, "-m", "hybrid", "solve", "line.csv", "--stations", "2", "--method", "paper"]
        done = subprocess.run(command, env=os.environ | {"HYBRID_CACHE": "cache"}, capture_output=True, text=True)
        assert (done.returncode, "optimal" in done.stdout) == (0, True), done.stderr
        return "Compiling" in done.stderr

    def cached(kernel, suffix):
        return next((folder / "cache").rglob(f"*.{kernel}-*.{suffix}"))

    (folder / "line.csv").write_text("task,time\na,1\nb,2\nc,3\n")
    assert compiles()
    cached("shuffle", "nbi").write_bytes(b"")
    cached("breed", "nbc").write_bytes(cached("breed", "nbc").read_bytes()[:100])
    code = cached("decode_all", "nbc").read_bytes()
    cached("decode_all", "nbc").write_bytes(code[:1000] + bytes(2000) + code[3000:])  # this still unpickles
    assert compiles()
    assert not compiles()
