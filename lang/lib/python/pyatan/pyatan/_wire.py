"""Messages between Python and Athanor.

The format is laid out in the Go package lang/lib/internal/message.
"""

from __future__ import annotations

import numbers
import os
import struct
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

MAX_SIZE = 64 << 20
MAX_DEPTH = 200

REQUEST, RESULT, FAILURE, STDOUT, STDERR = b"Q", b"R", b"F", b"O", b"E"

_SIGNATURE, _VERSION = b"\xffATN", 1
_HEADER = struct.Struct("<4sBcI")
_COUNT = struct.Struct("<I")
_INT = struct.Struct("<q")
_FLOAT = struct.Struct("<d")
_CONSTANTS = {"n": None, "e": None, "t": True, "f": False}


class ProtocolError(Exception):
    """The other side has sent something that is not a message."""


def write_all(fd: int, data: bytes) -> None:
    rest = memoryview(data)
    while rest:
        rest = rest[os.write(fd, rest):]


def send(fd: int, kind: bytes, body: bytes) -> None:
    write_all(fd, _HEADER.pack(_SIGNATURE, _VERSION, kind, len(body)) + body)


def receive(fd: int) -> tuple[bytes, bytes]:
    """Return the kind and body of the next message, or raise EOFError."""
    header = _read(fd, _HEADER.size)
    signature, version, kind, size = _HEADER.unpack(header)
    if signature != _SIGNATURE:
        raise ProtocolError(f"{header!r} is not the start of a message")
    if version != _VERSION:
        raise ProtocolError(
            f"athanor speaks version {version} of the protocol, "
            f"and this pyatan version {_VERSION}"
        )
    _check_size(size, ProtocolError)
    return kind, _read(fd, size)


def _read(fd: int, size: int) -> bytes:
    parts = []
    while size:
        parts.append(os.read(fd, min(size, 1 << 16)))
        if not parts[-1]:
            raise EOFError
        size -= len(parts[-1])
    return b"".join(parts)


def _check_size(size: int, error: type[Exception] = ValueError) -> None:
    if size > MAX_SIZE:
        raise error(f"a message is over the limit of {MAX_SIZE >> 20} MiB")


def encode(value: object) -> bytes:
    out = bytearray()
    _encode(out, value, 0)
    _check_size(len(out))
    return bytes(out)


def _text(out: bytearray, tag: bytes, data: bytes) -> None:
    _check_size(len(out) + len(data))
    out += tag + _COUNT.pack(len(data))
    out += data


def _encode(out: bytearray, value: Any, depth: int) -> None:
    if isinstance(value, str):
        _text(out, b"s", value.encode("utf-8", "surrogateescape"))
    elif value is None:
        out += b"n"
    elif isinstance(value, bool):
        out += b"t" if value else b"f"
    elif isinstance(value, float):
        out += b"d" + _FLOAT.pack(value)
    elif isinstance(value, (int, numbers.Integral)):
        if not -(1 << 63) <= int(value) < 1 << 63:
            raise OverflowError("an int for Athanor must fit in 64 bits")
        out += b"i" + _INT.pack(int(value))
    elif isinstance(value, (bytes, bytearray)):
        _text(out, b"b", bytes(value))
    elif isinstance(value, Fraction):
        _text(out, b"q", f"{value.numerator}/{value.denominator}".encode())
    elif isinstance(value, os.PathLike):
        _encode(out, os.fsdecode(value), depth)
    elif depth >= MAX_DEPTH:
        raise ValueError(
            "a container holds itself, "
            f"or is nested more than {MAX_DEPTH} deep"
        )
    elif isinstance(value, Mapping):
        _text(out, b"m", _map_type(value))
        out += _COUNT.pack(len(value))
        for key, item in value.items():
            _encode(out, key, depth + 1)
            _encode(out, item, depth + 1)
            _check_size(len(out))
    elif hasattr(value, "tolist"):  # NumPy's arrays and scalars, and tensors
        _encode(out, value.tolist(), depth + 1)
    elif isinstance(value, Iterable):
        _encode_items(out, value, depth + 1)
    else:
        raise TypeError(f"Athanor has no type for {type(value).__name__}")


def _encode_items(out: bytearray, items: Iterable[Any], depth: int) -> None:
    _text(out, b"v", b"vector")
    count_at, count = len(out), 0
    out += _COUNT.pack(0)
    for count, item in enumerate(items, 1):
        _encode(out, item, depth)
        _check_size(len(out))
    _COUNT.pack_into(out, count_at, count)


def _map_type(mapping: Mapping[Any, Any]) -> bytes:
    if all(isinstance(key, str) for key in mapping):
        return b"primemap"
    if all(isinstance(key, numbers.Integral) for key in mapping):
        return b"primemapi"
    if all(isinstance(key, (int, float)) for key in mapping):
        return b"primemapf"
    if all(isinstance(key, (str, int)) for key in mapping):
        return b"primemap"
    raise TypeError("the keys of a dict must be strings or numbers")


def decode(body: bytes) -> Any:
    return _Decoder(body).value()


class _Decoder:
    def __init__(self, body: bytes) -> None:
        self.body = body
        self.at = 0

    def number(self, layout: struct.Struct) -> Any:
        self.at += layout.size
        return layout.unpack_from(self.body, self.at - layout.size)[0]

    def text(self) -> bytes:
        size = self.number(_COUNT)
        self.at += size
        return self.body[self.at - size:self.at]

    def value(self) -> Any:
        tag = chr(self.body[self.at])
        self.at += 1
        if tag == "s":
            return self.text().decode("utf-8", "surrogateescape")
        if tag == "i":
            return self.number(_INT)
        if tag == "d":
            return self.number(_FLOAT)
        if tag in _CONSTANTS:
            return _CONSTANTS[tag]
        if tag == "b":
            return self.text()
        if tag == "q":
            return Fraction(self.text().decode())
        if tag not in "vm":
            raise ProtocolError(f"a value has the unknown tag {tag!r}")
        self.text()  # Athanor's name for the container
        items = range(self.number(_COUNT))
        if tag == "v":
            return [self.value() for _ in items]
        return {self.value(): self.value() for _ in items}
