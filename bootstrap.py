"""Set up a virtual environment and run something in it. It needs only Python 3.11 or later.

python3 bootstrap.py test [pytest options]   the tests
python3 bootstrap.py lint                    ruff and mypy
python3 bootstrap.py demo                    or any other ksubmod-cert command
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = Path(os.environ.get("KSUBMOD_CERT_VENV", ROOT / ".venv"))
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def call(*arguments: str, folder: Path | None = None) -> None:
    if code := subprocess.call([str(PYTHON), "-m", *arguments], cwd=folder):
        sys.exit(code)


def install(extra: str) -> None:
    stamp, wanted = ENVIRONMENT / f"installed-{extra}", (ROOT / "pyproject.toml").read_bytes()
    if stamp.exists() and stamp.read_bytes() == wanted:
        return
    print(f"installing into {ENVIRONMENT}; this takes a minute or two", file=sys.stderr)
    if not PYTHON.exists():
        venv.create(ENVIRONMENT, with_pip=True)
    call("pip", "install", "--quiet", "--editable", f".[{extra}]" if extra else ".", folder=ROOT)
    stamp.write_bytes(wanted)


def main(arguments: list[str]) -> None:
    task = arguments[0] if arguments else ""
    install(task if task in ("test", "lint") else "")
    if task == "test":
        call("pytest", "-q", "--numprocesses=auto", "--maxprocesses=4", *arguments[1:], folder=ROOT)
    elif task == "lint":
        for tool in (["ruff", "check", "."], ["ruff", "format", "--check", "."], ["mypy"]):
            call(*tool, folder=ROOT)
    else:
        call("ksubmod_cert", *arguments)


if __name__ == "__main__":
    main(sys.argv[1:])
