"""Tells archives and compressed files by their first bytes, without loading their libraries."""

import re
from enum import StrEnum

SIGNATURE_SIZE = 512


class Container(StrEnum):
    GZIP = "gzip"
    BZIP2 = "bzip2"
    XZ = "xz"
    ZIP = "zip"
    TAR = "tar"
    # These are known only so that what they hold is not passed over in silence.
    SEVEN_ZIP = "7z"
    RAR = "RAR"
    ZSTANDARD = "Zstandard"
    LZ4 = "LZ4"
    COMPRESS = "Unix compress"


COMPRESSIONS = (Container.GZIP, Container.BZIP2, Container.XZ)

_SIGNATURES = {
    Container.GZIP: rb"\x1f\x8b\x08",
    Container.BZIP2: rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)",
    Container.XZ: rb"\xfd7zXZ\x00",
    Container.ZIP: rb"PK(?:\x03\x04|\x05\x06|\x07\x08)",
    Container.SEVEN_ZIP: rb"7z\xbc\xaf\x27\x1c",
    Container.RAR: rb"Rar!\x1a\x07",
    Container.ZSTANDARD: rb"\x28\xb5\x2f\xfd",
    Container.LZ4: rb"\x04\x22\x4d\x18",
    Container.COMPRESS: rb"\x1f\x9d[\x89-\x90]",
}
_ANY_SIGNATURE = re.compile(b"|".join(b"(%s)" % pattern for pattern in _SIGNATURES.values()))
_TAR_CHECKSUM = slice(148, 156)
_TAR_MAGIC = slice(257, 263)
_FIRST_ZIP_NAME = 30
_OFFICE_PARTS = (b"[Content_Types].xml", b"_rels/", b"docProps/", b"mimetypeapplication/")
_OFFICE_SUFFIXES = (".docx", ".docm", ".xlsx", ".xlsm", ".pptx", ".odt", ".ods", ".odp")

_COMPRESSION_SUFFIXES = {
    **dict.fromkeys((".gz", ".gzip", ".bz2", ".xz"), ""),
    **dict.fromkeys((".tgz", ".tbz", ".tbz2", ".txz"), ".tar"),
}
_SUFFIXES = (*_COMPRESSION_SUFFIXES, ".zip", ".tar", ".7z", ".rar", ".zst", ".lz4", ".lzma")


def container_of(head: bytes, name: str) -> Container | None:
    # A tar starts with a member's name, which may look like any signature.
    if _is_tar_header(head):
        return Container.TAR
    match = _ANY_SIGNATURE.match(head)
    if match is None or match.lastindex is None:
        return Container.TAR if head[_TAR_MAGIC] == b"ustar\0" else None
    container = list(_SIGNATURES)[match.lastindex - 1]
    return None if container is Container.ZIP and _is_office(head, name) else container


def _is_tar_header(head: bytes) -> bool:
    digits = head[_TAR_CHECKSUM].strip(b" \0")
    if len(head) < SIGNATURE_SIZE or not digits or digits.strip(b"01234567"):
        return False
    return int(digits, 8) == sum(head) - sum(head[_TAR_CHECKSUM]) + sum(b" " * 8)


def _is_office(head: bytes, name: str) -> bool:
    if has_container_suffix(name):
        return False
    by_content = head.startswith(_OFFICE_PARTS, _FIRST_ZIP_NAME)
    return by_content or name.lower().endswith(_OFFICE_SUFFIXES)


def has_container_suffix(name: str) -> bool:
    return name.lower().endswith(_SUFFIXES)


def without_compression_suffix(name: str) -> str:
    stem, dot, suffix = name.rpartition(".")
    replacement = _COMPRESSION_SUFFIXES.get(dot + suffix.lower())
    return name if replacement is None else stem + replacement
