"""Reads every record of a GSF file with libgsf 3.09. Exit status 0 accepts it and 1 rejects it.

leadline conform --format gsf -- python examples/libgsf_reader.py {}
"""

import os
import sys
from ctypes import byref, c_int

from gsfpy3_09 import bindings
from gsfpy3_09.enums import FileMode, RecordType
from gsfpy3_09.gsfDataID import c_gsfDataID
from gsfpy3_09.gsfRecords import c_gsfRecords

GSF_READ_TO_END_OF_FILE = -23


def reads_to_the_end(path: str) -> bool:
    handle, data_id, records = c_int(), c_gsfDataID(), c_gsfRecords()
    if bindings.gsfOpen(os.fsencode(path), FileMode.GSF_READONLY, byref(handle)) != 0:
        return False
    while bindings.gsfRead(handle, RecordType.GSF_NEXT_RECORD, byref(data_id), byref(records)) >= 0:
        pass
    return bindings.gsfIntError() == GSF_READ_TO_END_OF_FILE


if __name__ == "__main__":
    if not reads_to_the_end(sys.argv[1]):
        sys.exit(bindings.gsfStringError().decode(errors="replace"))
