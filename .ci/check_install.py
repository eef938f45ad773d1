"""Builds the sdist and the wheel, and uses them as a newcomer would, outside the checkout."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
import urllib.request
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
COMPILED = ("--method", "paper")  # by default CP-SAT would answer so small a line, and nothing would be compiled


def run(*command: object) -> str:
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False)
    assert done.returncode == 0, f"{command}\n{done.stdout}{done.stderr}"
    return done.stdout + done.stderr


def use(hybrid: Path, name: str) -> str:
    run(hybrid, "template", f"{name}.xlsx")
    said = run(hybrid, "solve", f"{name}.xlsx", "--stations", 3, *COMPILED, "-o", f"{name}.html", "-o", f"{name}.json")
    assert "CP-SAT has proven it" in run(hybrid, "certify", f"{name}.xlsx", f"{name}.json", "--method", "exact")
    assert "Yamazumi" in Path(f"{name}.html").read_text(encoding="utf-8")
    return said


def main(work: Path) -> None:
    os.environ["HYBRID_CACHE"] = str(work / "cache")
    run(sys.executable, "-m", "build", "--outdir", work / "dist", ROOT)  # the wheel is built from the sdist
    run(sys.executable, "-m", "venv", work / "venv")
    python, hybrid = work / "venv/bin/python", work / "venv/bin/hybrid"
    run(python, "-m", "pip", "install", "--no-compile", next((work / "dist").glob("*.whl")))
    package = next(work.glob("venv/lib/*/site-packages/hybrid"))
    assert (package / "py.typed").exists()
    os.chdir(work)
    Path("models.py").write_text("raise SystemExit('the user\\'s own models.py was imported')")
    assert run(python, "-m", "hybrid", "--version") == run(hybrid, "--version")

    run(hybrid, "samples", "samples")
    assert "12 tasks" in run(hybrid, "inspect", "samples/kettle.csv")

    print("read-only, and two first runs at once")
    run("chmod", "-R", "a-w", package)
    run(hybrid, "template", "line.csv")
    solve = [hybrid, "solve", "line.csv", "--stations", "3", *COMPILED]
    both = [subprocess.Popen(solve, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) for _ in range(2)]
    for said in [process.communicate()[0] for process in both]:
        assert "Compiling" in said and "cycle time" in said, said
    assert "Compiling" not in use(hybrid, "wheel")
    assert not list(package.rglob("*.nb[ci]")), "machine code was written into the package"  # root may write anywhere
    run("chmod", "-R", "u+w", package)

    print("the workbench, with its page and its samples")
    words, projects = [hybrid, "app", "--no-browser", "--port", "0"], {"HYBRID_PROJECTS": str(work / "projects")}
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True, env=os.environ | projects) as server:
        root, _, key = server.stdout.readline().strip().partition("?")
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        try:
            assert b"import" in opener.open(f"{root}app/page/main.js?{key}").read()
            assert b"8 operators" in opener.open(f"{root}api/samples/polo.csv?{key}", data=b"").read()
        finally:
            server.send_signal(signal.SIGINT)

    print("an upgrade from git, over the old compile cache")
    shutil.copytree(ROOT / "hybrid", work / "newer/hybrid", ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copytree(ROOT / "models", work / "newer/models")
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, work / "newer")
    with open(work / "newer/hybrid/engines/core/random_kernel.py", "a") as helper:
        helper.write("# a change in a file that the kernels only import\n")
    for words in (
        ["init"],
        ["add", "."],
        ["-c", "user.name=ci", "-c", "user.email=ci@example.invalid", "commit", "-m", "Newer"],
    ):
        run("git", "-C", work / "newer", *words)
    run(python, "-m", "pip", "install", "--force-reinstall", "--no-deps", f"git+{(work / 'newer').as_uri()}")
    assert "Compiling" in use(hybrid, "git")
    os.chdir(ROOT)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
