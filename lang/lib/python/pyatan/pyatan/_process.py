"""An athanor process that does not outlive its use."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import weakref

_GRACE = 10  # seconds


class Error(Exception):
    """A script has failed, or the athanor command has."""


class Process:
    def __init__(self, arguments: list[str]) -> None:
        command = os.environ.get("ATHANOR_COMMAND") or "athanor"
        # A file never fills, as a pipe that nobody reads would.
        self._complaints = tempfile.TemporaryFile()
        try:
            self._child = subprocess.Popen(
                [command, *arguments],
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._complaints,
                start_new_session=True,  # Ctrl-C is for Python to handle
            )
        except OSError as error:
            self._complaints.close()
            raise Error(
                f"cannot run {command}: {error.strerror}; put athanor on "
                "PATH, or name it in ATHANOR_COMMAND"
            ) from None
        assert self._child.stdin and self._child.stdout
        self.stdin, self.stdout = self._child.stdin, self._child.stdout
        self.inherited = False
        _processes.add(self)

    def stop(self) -> None:
        """End the process without waiting for its work."""
        if not self.inherited:
            self._child.terminate()

    def wait(self) -> int:
        """End its input, and return its status once it has ended."""
        self.stdin.close()
        try:
            return self._child.wait(_GRACE)
        except subprocess.TimeoutExpired:
            self._child.kill()
            return self._child.wait()

    def close(self) -> str:
        """Release all, and return what it has written to standard error."""
        if self.inherited or self._complaints.closed:
            return ""
        self.wait()
        self.stdout.close()
        with self._complaints as complaints:
            complaints.seek(0)
            return complaints.read().decode("utf-8", "replace")

    def death(self) -> Error:
        """Close a process that has ended too soon, and say why it did."""
        status, said = self.wait(), self.close().strip()
        return Error(said or f"athanor has ended with status {status}")

    def finish(self) -> None:
        if said := self.close():
            print(said, end="", file=sys.stderr)


_processes: weakref.WeakSet[Process] = weakref.WeakSet()


def _disown() -> None:
    """Keep a fork from using its parent's pipes, or holding them open."""
    for process in _processes:
        process.inherited = True
        process.stdin.close()
        process.stdout.close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown)
