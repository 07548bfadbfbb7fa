#!/usr/bin/env python3
"""Packs the add-on into packaging/nosolicit.xpi, or into the file that is named.

The same sources give the same bytes on every machine: the entries are sorted, have a fixed
date and mode, and are not compressed.
"""

import argparse
import zipfile
from pathlib import Path

SOURCES = Path(__file__).resolve().parent
PACKED_SUFFIXES = {".css", ".html", ".js", ".json", ".svg"}
UNIX = 3


def build(target: Path) -> None:
    """Writes the archive."""
    names = (path.relative_to(SOURCES) for path in SOURCES.rglob("*"))
    with zipfile.ZipFile(target, "w") as archive:
        for name in sorted(name.as_posix() for name in names if name.suffix in PACKED_SUFFIXES):
            entry = zipfile.ZipInfo(name, date_time=(1980, 1, 1, 0, 0, 0))
            entry.create_system = UNIX
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, (SOURCES / name).read_bytes())


def main() -> None:
    """Reads the command line, and builds."""
    parser = argparse.ArgumentParser(description="Packs the Thunderbird add-on.")
    default = SOURCES.parent.parent / "packaging" / "nosolicit.xpi"
    parser.add_argument("target", nargs="?", type=Path, default=default, help="the file to write")
    target = parser.parse_args().target
    try:
        build(target)
    except OSError as error:
        parser.exit(1, f"cannot build {target}: {error}\n")


if __name__ == "__main__":
    main()
