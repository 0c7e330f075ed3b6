"""Turns a file's sketch into the geometry and the image that the HTML template draws."""

import base64
import math
import struct
import zlib
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from leadline.validator.sketch import PolarImage, Sketch

WIDTH, HEIGHT = 260, 160
_MARGIN = 6
_IMAGE_SIDE = 128
_SHADES = 15  # with one more for "no data", a pixel takes four bits


class Stroke(NamedTuple):
    name: str
    points: str
    start: tuple[float, float]


class Picture(NamedTuple):
    caption: str
    extent: str
    strokes: list[Stroke]
    image_uri: str | None = None


def picture(sketch: Sketch) -> Picture | None:
    if sketch.image is not None:
        image = sketch.image
        extent = f"{image.range_start:.0f} to {image.range_end:.0f} m"
        pixels = _projected(image)
        return None if pixels is None else Picture(sketch.caption, extent, [], _png_uri(pixels))
    if not sketch.lines:
        return None
    # Values that differ by more than a float can hold would make every coordinate NaN.
    lines = {name: line.points.clip(-1e100, 1e100) for name, line in sketch.lines.items()}
    every = np.concatenate(list(lines.values()))
    if sketch.kind == "map":
        eastward = every[:, 0] % 360
        if np.ptp(eastward) + 180 < np.ptp(every[:, 0]):  # the track crosses the antimeridian
            lines = {name: np.column_stack([p[:, 0] % 360, p[:, 1]]) for name, p in lines.items()}
            every[:, 0] = eastward
    low, high = every.min(axis=0), every.max(axis=0)
    scale = _scale(sketch.kind, low, high)
    strokes = [_stroke(name, (points - (low + high) / 2) * scale) for name, points in lines.items()]
    return Picture(sketch.caption, _extent(sketch.kind, low, high), strokes)


def _scale(kind: str, low: NDArray[np.float64], high: NDArray[np.float64]) -> NDArray[np.float64]:
    room = np.array([WIDTH, HEIGHT]) - 2 * _MARGIN
    shape = np.ones(2)
    if kind == "map":
        shape[0] = max(0.01, math.cos(math.radians((low[1] + high[1]) / 2)))
    scale: NDArray[np.float64] = room / np.maximum((high - low) * shape, 1e-12)
    return scale if kind == "plot" else scale.min() * shape


def _stroke(name: str, centred: NDArray[np.float64]) -> Stroke:
    points = np.rint(centred * (1, -1) + (WIDTH / 2, HEIGHT / 2)).astype(int)
    moved = np.concatenate([[True], np.diff(points, axis=0).any(axis=1)])
    return Stroke(name, " ".join(f"{x},{y}" for x, y in points[moved]), tuple(points[0].tolist()))


def _extent(kind: str, low: NDArray[np.float64], high: NDArray[np.float64]) -> str:
    if kind == "map":
        return f"latitude {low[1]:.4f} to {high[1]:.4f}, longitude {low[0]:.4f} to {high[0]:.4f}"
    return f"x {low[0]:.6g} to {high[0]:.6g}, y {low[1]:.6g} to {high[1]:.6g}"


def _projected(image: PolarImage) -> NDArray[np.uint8] | None:
    """Shades from 1, with 0 where the sector has no data. None if the geometry is faulty."""
    depth, sector = image.range_end - image.range_start, image.azimuth_end - image.azimuth_start
    if not (0 < depth < math.inf and 0 < sector < math.inf and image.range_start >= 0):
        return None
    axis = np.linspace(-image.range_end, image.range_end, _IMAGE_SIDE)
    east, north = np.meshgrid(axis, -axis)
    along = (np.hypot(east, north) - image.range_start) / depth
    around = (np.degrees(np.arctan2(east, north)) - image.azimuth_start) % 360 / sector
    inside = (along >= 0) & (along < 1) & (around < 1)
    rows, columns = image.pixels.shape
    values = image.pixels[
        (around[inside] * rows).astype(int), (along[inside] * columns).astype(int)
    ]
    shades = np.zeros(east.shape, np.uint8)
    shades[inside] = 1 + np.rint(values / max(1.0, image.pixels.max()) * (_SHADES - 1))
    return shades


def _png_uri(shades: NDArray[np.uint8]) -> str:
    def chunk(kind: bytes, body: bytes) -> bytes:
        return (
            struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))
        )

    palette = np.vstack([(255, 255, 255), np.linspace((8, 24, 48), (190, 255, 225), _SHADES)])
    packed = shades[:, ::2] << 4 | shades[:, 1::2]
    rows = np.pad(packed, ((0, 0), (1, 0)))  # each row starts with its filter type, 0
    png = b"\x89PNG\r\n\x1a\n" + b"".join(
        (
            chunk(b"IHDR", struct.pack(">IIBBBBB", _IMAGE_SIDE, _IMAGE_SIDE, 4, 3, 0, 0, 0)),
            chunk(b"PLTE", palette.astype(np.uint8).tobytes()),
            chunk(b"IDAT", zlib.compress(rows.tobytes())),
            chunk(b"IEND", b""),
        )
    )
    return "data:image/png;base64," + base64.b64encode(png).decode("ascii")
