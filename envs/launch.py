"""The work of ./run, and of run.cmd on Windows. It needs only Python's own library.

./run [snakemake arguments]  the workflow
./run deep [arguments]       the deep network, for which it installs PyTorch
./run benchmark [suite]      speed beside the peers; or scale, accuracy, channels or people
./run test [arguments]       the tests; with --slow, also those from end to end
./run lint                   the style and type checks
./run formats                install the readers of XDF, ANT, Curry, EGI's MFF and Excel sheets
./run docs                   build the manual's site, after rewriting its generated tables

The first call makes .venv. Set PYTHON to choose the interpreter.
"""

import hashlib
import os
import shutil
import signal
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import NoReturn

ROOT = Path(__file__).absolute().parents[1]
VENV = ROOT / ".venv"
COMMANDS = VENV / ("Scripts" if sys.platform == "win32" else "bin")
PYTHON = COMMANDS / "python"
LOG = VENV / "install.log"
PINS = "envs/constraints.txt"
Word = str | Path


def main(arguments: list[str]) -> None:
    os.chdir(ROOT)
    match arguments:
        case ["test", *rest]:
            install("test")
            os.environ["PYTHONUTF8"] = "1"  # The tests' own files are UTF-8, on Windows too.
            finish_with(
                PYTHON, "-m", "pytest", "--numprocesses", "auto", "--maxprocesses", "4", *rest
            )
        case ["deep", *rest]:
            install("deep")
            finish_with(COMMANDS / "steadyspec", "run", "deep", *rest)
        case ["benchmark", *rest]:
            install("benchmark")
            finish_with(PYTHON, "-m", "benchmarks", *rest)
        case ["formats", *_]:
            install("formats")
        case ["docs", *_]:
            install("docs")
            step(PYTHON, "docs/generate.py")
            finish_with(PYTHON, "docs/build_site.py")
        case ["lint", *_]:
            install("lint")
            os.environ["PATH"] = os.pathsep.join([str(COMMANDS), *os.get_exec_path()])
            step(COMMANDS / "ruff", "check")
            step(COMMANDS / "ruff", "format", "--check")
            step(COMMANDS / "mypy")
            step(COMMANDS / "snakefmt", "--check", "Snakefile", "workflow")
            step(COMMANDS / "snakemake", "--lint")
        case _:
            for_cluster = any("profile" in word or "--executor" in word for word in arguments)
            install("cluster" if for_cluster else "")
            finish_with(COMMANDS / "steadyspec", "run", *arguments)


def install(extra: str) -> None:
    """Install the package with an extra, unless that was done with these pins in this folder."""
    if not is_in_venv():
        make_venv()
    stamp = VENV / f"installed-{extra or 'base'}"
    sources = [os.fsencode(ROOT), Path("pyproject.toml").read_bytes(), Path(PINS).read_bytes()]
    wanted = hashlib.sha256(b"".join(sources)).hexdigest().encode()
    if stamp.exists() and stamp.read_bytes() == wanted:
        return
    purpose = f" for {extra}" if extra else ""
    print(f"Setting up .venv{purpose}. This is done once and takes a few minutes.", file=sys.stderr)
    LOG.write_bytes(b"")
    spare_the_compiler()
    request = ["--constraint", PINS, "--editable", f".[{extra}]" if extra else "."]
    # uv is much quicker, but does not read pip's settings, such as a cluster's mirror.
    by_uv = shutil.which("uv") and logged("uv", "pip", "install", "--python", VENV, *request)
    if not by_uv and not logged(PYTHON, "-m", "pip", "install", "--no-compile", *request):
        last_lines = LOG.read_text(encoding="utf-8", errors="replace").splitlines()[-5:]
        advice = f"The set-up failed. It needs pip to reach a package index; {LOG} has the details."
        sys.exit("\n".join([*last_lines, advice]))
    stamp.write_bytes(wanted)


def is_in_venv() -> bool:
    """./run starts this with the Python of .venv if that one works and has pip."""
    return Path(sys.prefix).resolve() == VENV.resolve() and find_spec("pip") is not None


def make_venv() -> None:
    # Not the Python of .venv itself, which may be active and is about to be deleted.
    python = getattr(sys, "_base_executable", sys.executable)
    if subprocess.call([python, "-m", "venv", "--clear", VENV]):
        sys.exit(f"{python} cannot make a virtual environment. On Debian, install python3-venv.")


def spare_the_compiler() -> None:
    """Snakemake needs immutables, which has no wheel for Python 3.14.

    Its wheel for 3.13 falls back on pure Python there.
    """
    if sys.version_info[:2] < (3, 14) or logged(PYTHON, "-c", "import immutables"):
        return
    folder = next(VENV.glob("[Ll]ib/**/site-packages"))
    options = ["--python-version", "3.13", "--only-binary", ":all:", "--no-deps", "--target"]
    logged(PYTHON, "-m", "pip", "install", "--constraint", PINS, *options, folder, "immutables")


def logged(*command: Word) -> bool:
    """Run a command with its output in the log, and return whether it succeeded."""
    with LOG.open("ab") as log:
        return subprocess.call(command, stdout=log, stderr=log) == 0


def step(*command: Word) -> None:
    if status := subprocess.call(command):
        sys.exit(status)


def finish_with(*command: Word) -> NoReturn:
    """The command takes this process's place, so that it gets Ctrl-C and other signals itself."""
    if sys.platform != "win32":
        os.execv(command[0], command)
    # Windows cannot replace a process, so this one waits, and leaves Ctrl-C to the command.
    signal.signal(signal.SIGINT, lambda *_: None)
    sys.exit(subprocess.call(command))


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
