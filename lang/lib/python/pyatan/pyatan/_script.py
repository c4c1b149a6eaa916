"""Calling the functions of a script."""

from __future__ import annotations

import codecs
import os
import sys
import threading
import weakref
from collections.abc import Callable, Iterable
from typing import Any

from . import _wire
from ._process import Error, Process


class _Connection:
    def __init__(self, arguments: list[str]) -> None:
        self.process = Process(arguments)
        self.lock = threading.RLock()
        # A message may end in the middle of a character.
        decoder = codecs.getincrementaldecoder("utf-8")
        self.decoders = {
            kind: decoder("replace") for kind in (_wire.STDOUT, _wire.STDERR)
        }

    def ask(self, *request: object) -> Any:
        if self.process.inherited:
            raise Error("a forked process must load the script for itself")
        body = _wire.encode(request)
        with self.lock:
            if self.process.stdin.closed:
                raise Error("the script is closed")
            try:
                kind, body = self._exchange(body)
            except EOFError:
                raise self.process.death() from None
            except BaseException as error:
                # A late answer must not pass for that of the next call.
                self.process.stop()
                self.process.close()
                if isinstance(error, _wire.ProtocolError):
                    raise Error(str(error)) from None
                raise
        if kind == _wire.FAILURE:
            raise Error(body.decode("utf-8", "replace"))
        return _wire.decode(body)

    def _exchange(self, request: bytes) -> tuple[bytes, bytes]:
        try:
            _wire.send(self.process.stdin.fileno(), _wire.REQUEST, request)
        except BrokenPipeError:
            pass  # it may have said why
        return self._await_reply()

    def _await_reply(self) -> tuple[bytes, bytes]:
        while True:
            kind, body = _wire.receive(self.process.stdout.fileno())
            if kind not in self.decoders:
                return kind, body
            stream = sys.stdout if kind == _wire.STDOUT else sys.stderr
            print(self.decoders[kind].decode(body), end="", file=stream)

    def close(self) -> None:
        if self.process.inherited:
            return
        self.process.stdin.close()  # which ends another thread's call
        with self.lock:
            if self.process.stdout.closed:
                return
            try:
                kind, body = self._await_reply()
            except EOFError:
                return
            finally:
                self.process.finish()
        if kind == _wire.FAILURE:
            raise Error(body.decode("utf-8", "replace"))


class Script:
    """A loaded script. Its public functions are this object's methods.

    It ends on close(), at the end of a with statement, when nothing refers
    to it or to its functions any more, or when Python ends.
    """

    def __init__(
        self, file: str | os.PathLike[str], arguments: Iterable[str] = ()
    ) -> None:
        command = ["pyatan", "--", os.fspath(file), *arguments]
        self._connection = _Connection(command)
        self._close = weakref.finalize(self, self._connection.close)
        try:
            self._names: list[str] = self._connection.ask("list")
        except BaseException:
            self._close()
            raise

    def close(self) -> None:
        """End the script, which closes its files."""
        self._close()

    def __enter__(self) -> Script:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._names]

    def __getattr__(self, name: str) -> Callable[..., Any]:
        if name not in vars(self).get("_names", ()):
            raise AttributeError(f"the script has no public function {name!r}")
        return _bind(self, name)


def _bind(script: Script, name: str) -> Callable[..., Any]:
    def function(*arguments: object) -> Any:
        return execute(script, name, arguments)

    function.__name__ = function.__qualname__ = name
    return function


def load(
    file: str | os.PathLike[str],
    arguments: str | Iterable[str] = "",
    mapping: int = 0,
) -> Script:
    """Run a script, and keep it open for calls of its functions.

    The arguments become its _args; a string is split at white space. With a
    true mapping, each public function also becomes a global of the caller.
    """
    if isinstance(arguments, str):
        arguments = arguments.split()
    script = Script(file, arguments)
    if mapping:
        for name in script._names:
            sys._getframe(1).f_globals[name] = _bind(script, name)
    return script


def execute(
    handle: Script, function_name: str, arguments: Iterable[object] = ()
) -> Any:
    """Call a public function of a loaded script, and return its result."""
    if isinstance(arguments, (str, bytes)):
        raise TypeError("the arguments go in a list, even if there is one")
    return handle._connection.ask("call", function_name, *arguments)
