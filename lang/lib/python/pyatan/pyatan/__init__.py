"""Annotate text and call Athanor scripts from Python.

The work is done by the athanor command, which is looked for in the variable
ATHANOR_COMMAND and then on PATH.
"""

from ._annotate import Sentence, Span, Word, annotate
from ._process import Error
from ._script import Script, execute, load

__all__ = [
    "Error",
    "Script",
    "Sentence",
    "Span",
    "Word",
    "annotate",
    "execute",
    "load",
]
