"""The readers that Leadline is timed against: `python baselines.py NAME PATH`."""

import os
import sys
from pathlib import Path

_READ_TO_END_OF_FILE = -23


def libgsf(path: Path) -> None:
    from ctypes import byref, c_int

    from gsfpy3_09 import bindings, enums
    from gsfpy3_09.gsfDataID import c_gsfDataID
    from gsfpy3_09.gsfRecords import c_gsfRecords

    handle = c_int()
    if bindings.gsfOpen(os.fsencode(path), enums.FileMode.GSF_READONLY, byref(handle)):
        sys.exit("libgsf cannot open the file")
    arguments = (
        handle,
        enums.RecordType.GSF_NEXT_RECORD,
        byref(c_gsfDataID()),
        byref(c_gsfRecords()),
    )
    while bindings.gsfRead(*arguments) >= 0:
        pass
    if bindings.gsfIntError() != _READ_TO_END_OF_FILE:
        sys.exit(f"libgsf stopped early: {bindings.gsfStringError()!r}")


def pandas_rep(path: Path) -> None:
    import pandas as pd

    pd.read_csv(path, sep=r"\s+", header=None)


def pandas_sam(path: Path) -> None:
    import pandas as pd

    pd.read_csv(path, sep="\t", skiprows=14)


def read(path: Path) -> None:
    import numpy as np

    # At the very start of its block, the buffer would make reading five times slower on some AMD
    # processors, and flatter Leadline.
    buffer = np.empty(4 << 20, np.uint8)[2048:]
    for file in sorted(path.iterdir()) if path.is_dir() else [path]:
        with file.open("rb", buffering=0) as stream:
            while stream.readinto(buffer):
                pass


if __name__ == "__main__":
    readers = {reader.__name__: reader for reader in (libgsf, pandas_rep, pandas_sam, read)}
    readers[sys.argv[1]](Path(sys.argv[2]))
