"""The ``rfunc`` command."""

import argparse
import importlib.util
import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

PACKAGE = Path(__file__).parent
EXPLORER = "01-explorer.ipynb"
NO_VOILA = (
    "rfunc --app needs Voilà, which is not installed. In your clone of rfunc, run: pip install '.[app]'  "
    "(or anywhere: pip install voila)"
)


def bundled_notebooks() -> list[Path]:
    """A wheel has them inside the package, and an editable install beside it."""
    folder = next(path for path in (PACKAGE / "notebooks", PACKAGE.parent / "notebooks") if path.is_dir())
    return sorted(folder.glob("*.ipynb"))


def copy_notebooks(folder: Path) -> None:
    """Copies the notebooks that the folder lacks. One that is there may hold the user's work."""
    folder.mkdir(parents=True, exist_ok=True)
    for notebook in bundled_notebooks():
        if not os.path.lexists(folder / notebook.name):
            shutil.copyfile(notebook, folder / notebook.name)


def main(arguments: Sequence[str] | None = None) -> int:
    """Opens the explorer in JupyterLab, or as a page of its own."""
    parser = argparse.ArgumentParser(
        prog="rfunc",
        description="Opens the rfunc explorer in JupyterLab.",
        epilog="Any other flags go on to JupyterLab (or Voilà), such as --no-browser or --port=8890.",
        allow_abbrev=False,
    )
    parser.add_argument("--app", action="store_true", help="serve the explorer without code cells, through Voilà")
    parser.add_argument(
        "--folder",
        type=Path,
        default=Path("rfunc-notebooks"),
        help="where your copies of the notebooks live (default: %(default)s)",
    )
    options, others = parser.parse_known_args(arguments)

    if options.app:
        if importlib.util.find_spec("voila") is None:
            print(NO_VOILA, file=sys.stderr)
            return 1
        return _run("voila", str(PACKAGE / "app.ipynb"), "--Voila.ip=127.0.0.1", *others)

    folder = options.folder.expanduser().resolve()
    try:
        copy_notebooks(folder)
    except OSError as error:
        print(
            f"The notebooks cannot be copied to {folder}: {error.strerror}. Choose another --folder.",
            file=sys.stderr,
        )
        return 1
    print(f"Your notebooks are in {folder}. Run the explorer's first cell with Shift+Enter.", flush=True)
    os.chdir(folder)
    return _run("jupyterlab", f"--LabApp.default_url=/lab/tree/{EXPLORER}", *others)


def _run(module: str, *arguments: str) -> int:
    command = [sys.executable, "-m", module, *arguments]
    if os.name == "posix":
        os.execv(sys.executable, command)  # The server then gets Ctrl-C and other signals itself.
    try:
        return subprocess.call(command)
    except KeyboardInterrupt:
        return 130
