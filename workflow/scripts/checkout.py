"""Make the build run the code in this checkout, as it now reads."""

import os
import py_compile
import sys
from importlib.util import cache_from_source
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SCRIPTS = ROOT / "workflow/scripts"
SOURCE_FOLDERS = (ROOT / "src", SCRIPTS)


def use_checkout() -> None:
    """Put src/ first on every job's path. Call it before importing lifetest."""
    source = str(ROOT / "src")
    sys.path.insert(0, source)
    inherited = filter(None, os.environ.get("PYTHONPATH", "").split(os.pathsep))
    os.environ["PYTHONPATH"] = os.pathsep.join([source, *inherited])
    for folder in SOURCE_FOLDERS:
        for file in folder.rglob("*.py"):
            _check_bytecode_by_content(file)


def _check_bytecode_by_content(file: Path) -> None:
    """By default Python trusts its cached bytecode if the source has the same size and date.
    Once a cache is of the kind that holds a checksum, Python keeps it so."""
    cached = Path(cache_from_source(str(file)))
    try:
        with cached.open("rb") as stream:
            if stream.read(8)[4:5] == b"\x03":  # the flags of PEP 552
                return
        cached.unlink()
        mode = py_compile.PycInvalidationMode.CHECKED_HASH
        py_compile.compile(str(file), invalidation_mode=mode, quiet=2)
    except OSError:
        return  # no cache yet, or a folder that cannot be written
