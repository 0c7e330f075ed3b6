"""Conforming files of both versions, written from the manual and from Debrief's columns."""

_SENSOR = "Status=63 X=10 Y=-20 Brg=45.5 Bacc=1.5 Freq=150.25 Facc=0.1 Speed=2.7 Heading=200.1"
_MOTION = "X=6 Y=-5555 Speed=2.70 Heading=200.10"
_ARRAY = f"{_SENSOR} Status=511 Type=TL Doppler=-0.25 Depth_Fwd=30 Depth_Aft=NaN"
_PREDICTED = (
    "Status=2047 X=1 Y=2 Brg=3 Brg_Acc=4 Range=5 Range_Acc=6 Course=7 Cacc=8 Speed=9 Sacc=1 "
    "Freq=2 Freq_Acc=3"
)


def _record(**groups):
    pairs = ((group, pair.split("=")) for group, text in groups.items() for pair in text.split())
    return {"Time": "0"} | {f"{group}_{name}": value for group, (name, value) in pairs}


RECORD = {
    "1.00": _record(
        OS=f"Status=7 {_MOTION}",
        Sensor=f"{_SENSOR} Type=H",
        Msd=f"Status=7 {_MOTION}",
        Prd=_PREDICTED,
    ),
    "1.01": _record(
        OS=f"Status=15 {_MOTION} Depth=NaN",
        Sensor=_ARRAY,
        Sensor2=_ARRAY,
        Msd=f"Status=15 {_MOTION} Depth=1.0E-4",
    ),
}
_PERIOD = {"start": "23:59:59\t28/02/2009", "end": "00:00:01\t01/03/2009"}
_NAMES = {"operation": "Trial", "platform": "Éclair", "ownship": "OS track", "sensor": "Bow"}
HEADER = {
    "1.00": {"version": "STRAND Scenario Report 1.00", **_NAMES, "measured": "a", "predicted": "b"}
    | _PERIOD
    | {"bearing": "0", "range": "0.5", "combined": "0", "count": "3", "origin": "-12\t34"},
    "1.01": {"version": "STRAND Scenario Report 1.01", "marking": "", **_NAMES, "second": "N/A"}
    | {"measured": "a", **_PERIOD, "count": "3", "units": "Metric", "origin": "0\t0"},
}


def lines(layout="1.00", times=("0", "1", "2"), **changes):
    """`changes` replace header lines by name, and cells of the second record by title."""
    header = [changes.pop(name, text) for name, text in HEADER[layout].items()]
    records = [RECORD[layout] | {"Time": time} for time in times]
    if changes:
        assert changes.keys() <= records[1].keys()
        records[1] |= changes
    return [*header, *map("\t".join, [RECORD[layout], *(record.values() for record in records)])]


def text(layout="1.00", **changes):
    return "\r\n".join(lines(layout, **changes)) + "\r\n"
