"""Drives the reference library through gsfpy. It runs as a script, so a crash ends only itself.

    libgsf.py RELEASE write FOLDER      writes a file for each record type, sensor and encoding
    libgsf.py RELEASE sensors FILE      prints the numbers that it reads in each ping's sensor
    libgsf.py RELEASE read FOLDER       prints the values that it reads in each file, by name

It exits with `UNAVAILABLE` where the library cannot be loaded.
"""

import ctypes
import json
import random
import sys
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

UNAVAILABLE = 77
CREATE, READ = 1, 2
BEAMS = 101
SECONDS = 1_500_000_000
SWATH_SENSORS = [0, *range(102, 154), 155, 156, *range(206, 213)]
# By id, from 1. The intensity series, 21, is written apart.
ARRAY_NAMES = """
    depth across_track along_track travel_time beam_angle mc_amplitude mr_amplitude echo_width
    quality_factor receive_heave depth_error across_track_error along_track_error nominal_depth
    quality_flags beam_flags signal_to_noise beam_angle_forward vertical_error horizontal_error
    - sector_number detection_info incident_beam_adj system_cleaning doppler_corr
    sonar_vert_uncert sonar_horz_uncert detection_window mean_abs_coeff
"""
ARRAYS = ARRAY_NAMES.split()
RECORDS = dict(
    enumerate(
        (
            "head",
            "mb_ping",
            "svp",
            "process_parameters",
            "sensor_parameters",
            "comment",
            "history",
            "nav_error",
            "summary",
            "sb_ping",
            "hv_nav_error",
            "attitude",
        ),
        1,
    )
)
COUNTS = ("number_beams", "number_points", "num_measurements")
USUAL = (1, 2, 3, 16)


def depths(shape):
    """Centimetres. Each shape draws another predictor or packing from the compressor."""
    noise = random.Random(shape)
    return [
        (
            1000,
            1000 + 7 * beam,
            1000 + beam**2,
            1000 + beam**3 // 50,
            1000 + 500 * (beam // 9 % 2),
            *(30_000 + noise.randrange(-(1 << bits), 1 << bits) for bits in range(15)),
        )[shape]
        for beam in range(BEAMS)
    ]


SHAPES = range(20)


def fill(record, **values):
    for name, value in values.items():
        field = getattr(record, name)
        if isinstance(value, list | bytes) and hasattr(type(field), "contents"):
            value = (type(field)._type_ * (len(value) + 1))(*value)
        setattr(record, name, value)
    for name, kind in record._fields_:
        if kind.__name__ == "c_timespec":
            getattr(record, name).tv_sec, getattr(record, name).tv_nsec = SECONDS, 999_999_999
    return record


class Library:
    def __init__(self, release):
        self.package = f"gsfpy{release}"
        self.is_latest = release == "3_09"
        self.calls = self.module("bindings")
        self.handle = ctypes.c_int()

    def module(self, name):
        return import_module(f"{self.package}.{name}")

    def records(self):
        return self.module("gsfRecords").c_gsfRecords()

    @contextmanager
    def opened(self, path, mode):
        assert self.calls.gsfOpen(bytes(path), mode, ctypes.byref(self.handle)) == 0
        yield
        assert self.calls.gsfClose(self.handle) == 0

    def put(self, kind, records, checksum=0):
        identifier = self.module("gsfDataID").c_gsfDataID(checksum, 0, kind, 0)
        written = self.calls.gsfWrite(self.handle, ctypes.byref(identifier), ctypes.byref(records))
        assert written > 0, self.calls.gsfStringError()

    def ping(self, sensor=0, ids=USUAL, flags=0, **values):
        records = self.records()
        # gsfpy has a ping's latitude and longitude the wrong way round.
        ping = fill(records.mb_ping, longitude=-32.5, latitude=170, heading=360, sensor_id=sensor)
        fill(ping, number_beams=BEAMS, center_beam=50, pitch=-1.5, roll=99, depth_corrector=99.99)
        for array_id in ids:
            name = ARRAYS[array_id - 1]
            fill(ping, **{name: values.get(name, [2 * (1 + beam % 2) for beam in range(BEAMS)])})
            entry = ping.scaleFactors.scaleTable[array_id - 1]
            entry.compressionFlag, entry.multiplier = flags, 100 if array_id == 1 else 1
        ping.scaleFactors.numArraySubrecords = len(ids)
        return records

    def with_intensity(self, records, bits):
        module = self.module("gsfBRBIntensity")
        beams = [module.c_gsfTimeSeriesIntensity() for _ in range(BEAMS)]
        for number, beam in enumerate(beams):
            fill(beam, sample_count=number % 6, samples=[200] * 6)
        series = fill(module.c_gsfBRBIntensity(), bits_per_sample=bits, time_series=beams)
        records.mb_ping.brb_inten = ctypes.pointer(series)
        return records

    def other_records(self):
        made = self.records()
        times = [self.module("timespec").c_timespec(SECONDS + n, 0) for n in (0, 1, 60)]
        fill(made.svp, number_points=2, depth=[0, 12000], sound_speed=[1500, 1676])
        fill(made.comment, comment_length=5, comment=b"hello")
        fill(made.history, host_name=b"", operator_name=b"op", command_line=b"", comment=b"done")
        fill(made.nav_error, record_id=2, latitude_error=-1, longitude_error=2.5)
        fill(made.summary, min_latitude=-33, max_latitude=-32, max_longitude=171, max_depth=400)
        fill(made.hv_nav_error, horizontal_error=-1, vertical_error=0.5, position_type=b"GPSU")
        fill(made.attitude, num_measurements=3, attitude_time=times, heading=[0, 360, 361])
        fill(made.attitude, pitch=[-180, 99, 180], roll=[1, 2, 3], heave=[99, 0, -1])
        fill(made.sb_ping, latitude=91, longitude=181, heading=361, depth=12.5)
        parameters = self.module("gsfMBParams").c_gsfMBParams()
        self.calls.gsfInitializeMBParams(ctypes.byref(parameters))
        parameters.start_of_epoch = b"1970/001 00:00:00"
        self.calls.gsfPutMBParams(ctypes.byref(parameters), ctypes.byref(made), self.handle, 1)
        fill(made.process_parameters)
        fill(made.sensor_parameters, number_parameters=1)
        made.sensor_parameters.param[0] = ctypes.create_string_buffer(b"MODE=2")
        made.sensor_parameters.param_size[0] = 7
        return made

    def write(self, folder):
        every_array = [i for i in range(1, 31 if self.is_latest else 28) if i != 21]
        for checksum in (0, 1):
            with self.opened(folder / f"types-{checksum}.gsf", CREATE):
                made = self.other_records()
                for kind in range(3, 13):
                    self.put(kind, made, checksum)
                for made.sb_ping.sensor_id in range(201, 206):
                    self.put(10, made, checksum)
                self.put(2, self.ping(), checksum)
        for sensor in SWATH_SENSORS:
            if sensor != 156 or self.is_latest:
                with self.opened(folder / f"sensor-{sensor}.gsf", CREATE):
                    self.put(2, self.ping(sensor))
                    for bits in (8, 12, 16, 32):
                        self.put(2, self.with_intensity(self.ping(sensor), bits))
        for flags in (0x00, 0x10, 0x20, 0x40, *((0x01, 0x41) if self.is_latest else ())):
            with self.opened(folder / f"arrays-{flags:02x}.gsf", CREATE):
                for shape in SHAPES:
                    depth = [value / 100 for value in depths(shape)]
                    self.put(2, self.ping(0, every_array, flags, depth=depth))

    def sensors(self, path):
        """Each ping's sensor fields, under each reading that gsfpy offers."""
        identifier, records = self.module("gsfDataID").c_gsfDataID(), self.records()
        arguments = (self.handle, 2, ctypes.byref(identifier), ctypes.byref(records))
        with self.opened(path, READ):
            while self.calls.gsfRead(*arguments) > 0:
                union = records.mb_ping.sensor_data
                readings = {name: list(numbers(getattr(union, name))) for name, _ in union._fields_}
                print(json.dumps(readings))

    def read(self, folder):
        for path in sorted(folder.iterdir()):
            identifier, records = self.module("gsfDataID").c_gsfDataID(), self.records()
            arguments, found = (self.handle, 0, ctypes.byref(identifier), ctypes.byref(records)), []
            with self.opened(path, READ):
                while self.calls.gsfRead(*arguments) > 0:
                    found.append(record_values(identifier.recordID, records))
                print(json.dumps([path.name, self.calls.gsfIntError(), found]), flush=True)


def record_values(kind, records):
    record = getattr(records, RECORDS[kind])
    values = {}
    count = next((getattr(record, name) for name in COUNTS if hasattr(record, name)), None)
    for name, field in record._fields_:
        value = getattr(record, name)
        if field.__name__ == "c_timespec" or isinstance(value, int | float):
            values[name] = list(numbers(value))
        elif count is not None and hasattr(field, "contents") and value and name != "brb_inten":
            values[name] = [number for item in value[:count] for number in numbers(item)]
    if kind == 2:
        values["latitude"], values["longitude"] = values["longitude"], values["latitude"]
        values["sensor"] = {
            name: list(numbers(getattr(record.sensor_data, name)))
            for name in ("gsfEM4Specific", "gsfKlein5410BssSpecific", "gsfR2SonicSpecific")
        }
        if record.brb_inten:
            values["series"] = [
                [beam.detect_sample, getattr(beam, "start_range_samples", None)]
                + (beam.samples[: beam.sample_count] if beam.sample_count else [])
                for beam in record.brb_inten.contents.time_series[:count]
            ]
    return values


def numbers(value):
    if isinstance(value, ctypes.Structure):
        for name, _ in value._fields_:
            yield from numbers(getattr(value, name))
    elif isinstance(value, ctypes.Array | bytes):
        for item in value:
            yield from numbers(item)
    else:
        yield value


if __name__ == "__main__":
    try:
        library = Library(sys.argv[1])
    except Exception:  # gsfpy raises a plain Exception where its binary does not load
        sys.exit(UNAVAILABLE)
    getattr(library, sys.argv[2])(Path(sys.argv[3]))
