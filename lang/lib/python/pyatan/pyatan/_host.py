"""The Python process behind a script's python variable.

The athanor command carries this module and _wire within itself.
"""

from __future__ import annotations

import builtins
import functools
import importlib
import io
import os
import queue
import signal
import sys
import textwrap
import threading
import time
import traceback
import types
from typing import Any, Callable

from . import _wire

_GRACE = 5  # seconds


class _Channel:
    """The pipes to Athanor, moved to where no other code will use them."""

    def __init__(self) -> None:
        self.requests, self.replies = os.dup(0), os.dup(1)
        with open(os.devnull, "rb") as nothing:
            os.dup2(nothing.fileno(), 0)
        os.dup2(2, 1)
        self.lock = threading.RLock()
        self.forked = False
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._leave)

    def _leave(self) -> None:
        if not self.forked:
            self.forked = True
            os.close(self.requests)
            os.close(self.replies)

    def send(self, kind: bytes, body: bytes) -> None:
        if self.forked:
            _wire.write_all(2, body)
            return
        with self.lock:
            _wire.send(self.replies, kind, body)


class _Printer(io.RawIOBase):
    def __init__(self, channel: _Channel, kind: bytes) -> None:
        self.channel, self.kind = channel, kind

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return 2

    def write(self, data: Any) -> int:
        part = bytes(data[:1 << 20])
        self.channel.send(self.kind, part)
        return len(part)


def _stream(channel: _Channel, kind: bytes) -> io.TextIOWrapper:
    return io.TextIOWrapper(
        io.BufferedWriter(_Printer(channel, kind)),
        encoding="utf-8",
        errors="backslashreplace",
        newline="\n",
        line_buffering=True,
    )


class _Session:
    """What a script can ask for."""

    def __init__(self) -> None:
        self.main = sys.modules["__main__"] = types.ModuleType("__main__")
        self.imported: list[types.ModuleType] = []

    def run(self, code: str) -> None:
        if code.lstrip("\r\n").startswith((" ", "\t")):
            code = textwrap.dedent(code)  # it is indented with the script
        exec(compile(code, "<run>", "exec"), vars(self.main))

    def setpath(self, *folders: str) -> None:
        sys.path[:0] = [os.path.abspath(folder) for folder in folders]

    def load(self, name: str) -> str | None:
        if name.endswith(".py"):
            folder, name = os.path.split(name[:-3])
            if folder:
                self.setpath(folder)
        importlib.invalidate_caches()
        module = importlib.import_module(name)
        package = name.partition(".")[0]
        setattr(self.main, package, sys.modules[package])
        self.imported.insert(0, module)
        return getattr(module, "__file__", None)

    def call(self, name: str, *arguments: object) -> object:
        first, *rest = name.split(".")
        for module in (self.main, *self.imported, builtins):
            found = getattr(module, first, None)
            # After import("glob"), "glob" is the function, not the module.
            if callable(found) or rest and found is not None:
                return functools.reduce(getattr, rest, found)(*arguments)
        raise NameError(f"no function {name!r} is defined or imported")


def _describe(error: BaseException) -> bytes:
    """Give Python's own last line, and where the user's code failed."""
    if isinstance(error, SyntaxError) and error.lineno:
        text = f"{type(error).__name__}: {error.msg}"
        place = f" ({error.filename}:{error.lineno})"
    else:
        lines = traceback.format_exception_only(type(error), error)
        text, place = "".join(lines).strip(), ""
        for frame in traceback.extract_tb(error.__traceback__):
            ours = frame.filename.startswith(("<athanor>", "<frozen"))
            if not ours and frame.filename != importlib.__file__:
                place = f" ({frame.filename}:{frame.lineno})"
    return (text[:100_000] + place).encode("utf-8", "backslashreplace")


def _listen(
    channel: _Channel,
    requests: queue.SimpleQueue[bytes | None],
    busy: threading.Event,
) -> None:
    """Pass requests on, and see that the process never outlives Athanor."""
    try:
        while True:
            _, body = _wire.receive(channel.requests)
            busy.set()
            requests.put(body)
    except (EOFError, OSError):
        requests.put(None)
    if not busy.is_set():
        time.sleep(_GRACE)
    if hasattr(os, "killpg") and os.getpgrp() == os.getpid():
        os.killpg(os.getpid(), signal.SIGKILL)
    os._exit(1)


def main() -> None:
    channel, session = _Channel(), _Session()
    sys.stdout = out = _stream(channel, _wire.STDOUT)
    sys.stderr = err = _stream(channel, _wire.STDERR)
    operations: dict[str, Callable[..., object]] = {
        "run": session.run,
        "setpath": session.setpath,
        "import": session.load,
        "call": session.call,
    }
    requests: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
    busy = threading.Event()
    threading.Thread(
        target=_listen, args=(channel, requests, busy), daemon=True
    ).start()

    channel.send(_wire.RESULT, _wire.encode(None))
    while (request := requests.get()) is not None:
        try:
            operation, *arguments = _wire.decode(request)
            result = operations[operation](*arguments)
            reply = _wire.RESULT, _wire.encode(result)
        except BaseException as error:
            if channel.forked:
                raise
            reply = _wire.FAILURE, _describe(error)
        for stream in (sys.stdout, out, err):
            try:
                stream.flush()
            except (AttributeError, OSError, ValueError):
                pass  # the user's code has closed or replaced it
        if channel.forked:
            return
        busy.clear()
        channel.send(*reply)
