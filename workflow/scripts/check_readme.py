"""Fail unless the README's headline table is that of the build in results/."""

import sys
from pathlib import Path

if __name__ == "__main__":
    headline = Path("results/parts/headline.txt").read_text(encoding="utf-8")
    if f"\n\n{headline}\n" not in Path("README.md").read_text(encoding="utf-8"):
        sys.exit(f"README.md must hold the build's headline table:\n\n{headline}")
    print("The README's headline table matches the build.")
