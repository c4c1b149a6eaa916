"""Streaming texts through athanor annotate."""

from __future__ import annotations

import collections
import json
import os
import queue
import threading
import weakref
from collections.abc import Generator, Iterable, Iterator
from typing import Any, TypedDict

from . import _wire
from ._process import Process


class _Stretch(TypedDict):
    """Offsets count from the start of the text, and exclude the end."""

    start_byte: int
    end_byte: int
    start_char: int
    end_char: int


class Word(_Stretch, total=False):
    """A row of CoNLL-U. A column that has no value is left out."""

    id: int
    form: str
    lemma: str
    upos: str
    xpos: str
    feats: dict[str, str]
    head: int
    deprel: str
    deps: str
    misc: str


class Span(_Stretch):
    """A labelled stretch of words, given by their ids."""

    label: str
    first: int
    last: int
    text: str


class Sentence(_Stretch, total=False):
    """A sentence, as athanor annotate writes it in JSONL."""

    id: str
    doc: str
    line: int
    newdoc: bool
    newpar: bool
    before: str
    text: str
    after: str
    comments: list[str]
    meta: dict[str, Any]
    vector: list[float]
    words: list[Word]
    multiwords: list[dict[str, Any]]
    empty_nodes: list[dict[str, Any]]
    spans: list[Span]
    relations: list[dict[str, Any]]


def annotate(
    texts: Iterable[str],
    *,
    model: str | os.PathLike[str] | None = None,
    script: str | os.PathLike[str] | None = None,
    stages: str | None = None,
    jobs: int | None = None,
) -> Generator[list[Sentence], None, None]:
    """Yield the list of sentences of each text, in order.

    Texts are taken only a little ahead of the results, so there may be any
    number of them. A lone string counts as one text. The keywords are the
    flags of athanor annotate.
    """
    flags = {"model": model, "script": script, "stages": stages, "jobs": jobs}
    run = _Run([f"--{k}={v}" for k, v in flags.items() if v is not None])
    # A generator that is still open is closed too late in Python's shutdown.
    close = weakref.finalize(run, run.close)
    try:
        for text in [texts] if isinstance(texts, str) else texts:
            run.feed(text)
            yield from run.results(wait=False)
        run.process.stdin.close()
        yield from run.results(wait=True)
    finally:
        close()


class _Run:
    """Texts go in from the caller's thread, since their source may be tied to
    it, as a database's cursor is. Another thread keeps the output flowing.
    """

    def __init__(self, flags: list[str]) -> None:
        self.process = Process(
            ["annotate", "--from=jsonl", "--text-field=text", "--to=jsonl"]
            + flags
        )
        self.records = 0
        # The record of each text that is under way; 0 for a blank one.
        self.pending: collections.deque[int] = collections.deque()
        self.sentences: list[Sentence] = []  # of the first of them
        self.lines: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self.reader = threading.Thread(target=self._read, daemon=True)
        self.reader.start()

    def _read(self) -> None:
        try:
            fd = self.process.stdout.fileno()
            with open(fd, "rb", buffering=1 << 16, closefd=False) as output:
                for line in output:
                    if line.endswith(b"\n"):
                        self.lines.put(line)
        finally:
            self.lines.put(b"")

    def feed(self, text: str) -> None:
        if not isinstance(text, str):
            raise TypeError(f"a text must be a str, not {type(text).__name__}")
        if not text or text.isspace():
            self.pending.append(0)
            return
        self.records += 1
        self.pending.append(self.records)
        line = json.dumps({"text": text}, ensure_ascii=False) + "\n"
        try:
            data = line.encode("utf-8", "backslashreplace")
            _wire.write_all(self.process.stdin.fileno(), data)
        except BrokenPipeError:
            pass  # the end of its output will tell why

    def results(self, wait: bool) -> Iterator[list[Sentence]]:
        """Yield each text that a later one's sentence shows to be whole."""
        while self.pending and not self.pending[0]:
            yield self._next()
        while wait or not self.lines.empty():
            line = self.lines.get()
            if not line:
                yield from self._end(expected=wait)
                return
            sentence: Sentence = json.loads(line)
            record = int(sentence["doc"].rpartition("#")[2])
            while self.pending[0] != record:
                yield self._next()
            self.sentences.append(sentence)

    def _next(self) -> list[Sentence]:
        self.pending.popleft()
        whole, self.sentences = self.sentences, []
        return whole

    def _end(self, expected: bool) -> Iterator[list[Sentence]]:
        if self.process.wait() != 0 or not expected:
            raise self.process.death()
        while self.pending:
            yield self._next()

    def close(self) -> None:
        if not self.process.inherited:
            self.process.stop()
            self.process.wait()
            self.reader.join()
            self.process.finish()
