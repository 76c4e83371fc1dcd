"""Install the pinned Quarto from conda-forge, and put a `quarto` command beside this Python."""

import asyncio
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import rattler
from platformdirs import user_cache_path
from rattler.shell import ActivationVariables, Shell, activate

VERSION = "1.9.38"  # as in environment.yml
_SECONDS_FOR_THE_INDEX = 120


def prefix_for(environment: Path) -> Path:
    """Choose Quarto's folder. Its activation scripts cannot take a path that needs quotes."""
    for folder in (environment, user_cache_path("lifetest")):
        if re.fullmatch(r"[\w/.+@-]+", str(folder)):
            return folder / f"quarto-{VERSION}"
    raise OSError(f"Quarto cannot run from {folder}, which has a space or the like in its path")


async def download(prefix: Path) -> None:
    alias = os.environ.get("CONDA_CHANNEL_ALIAS")  # a mirror, as conda takes it
    mirror = rattler.ChannelConfig(f"{alias.rstrip('/')}/") if alias else None
    channel = rattler.Channel("conda-forge", mirror)
    machine = rattler.VirtualPackage.detect()
    solving = rattler.solve([channel], [f"quarto =={VERSION}"], virtual_packages=machine)
    await rattler.install(
        await asyncio.wait_for(solving, _SECONDS_FOR_THE_INDEX),
        prefix,
        show_progress=sys.stderr.isatty(),
    )


def install(environment: Path) -> None:
    """Write the command last, so that an interrupted installation is simply done again."""
    asyncio.run(download(prefix := prefix_for(environment)))
    activation = activate(prefix, ActivationVariables(None, [os.defpath]), Shell.bash).script
    program = shlex.quote(str(prefix / "bin/quarto"))
    draft = environment / "bin/.quarto"
    draft.write_text(f'#!/usr/bin/env bash\n{activation}\nexec {program} "$@"\n', encoding="utf-8")
    draft.chmod(0o755)
    subprocess.run([draft, "--version"], check=True, capture_output=True)
    draft.replace(environment / "bin/quarto")


if __name__ == "__main__":
    print(f"Installing Quarto {VERSION} from conda-forge; this happens once.", file=sys.stderr)
    try:
        install(Path(sys.prefix))
    except Exception as error:  # rattler's errors have no common class
        sys.exit(f"Quarto could not be installed: {str(error) or type(error).__name__}")
