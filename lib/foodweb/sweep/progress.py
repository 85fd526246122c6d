"""Progress and cost, shown so that they leave nothing in a notebook for nbval to trip on."""

import io
import locale
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from tqdm import tqdm

from foodweb._checks import number

_QUIET_SECONDS = 2


def core_time(seconds: float) -> str:
    """Processor time in words, in the form that the book's nbval settings ignore.

    Examples
    --------
    >>> core_time(5400)
    '1.5 core-hours'
    """
    seconds = number("seconds", seconds, at_least=0)
    unit, size = ("hours", 3600) if seconds >= 3600 else ("minutes", 60)
    if seconds < 60:
        unit, size = "seconds", 1
    return f"{seconds / size:,.1f} core-{unit}"


@contextmanager
def progress(name: str, done: int, total: int) -> Iterator[Callable[[int], Any]]:
    """A function to call with the number of tasks just finished."""
    with tqdm(
        desc=name,
        initial=done,
        total=total,
        unit="task",
        file=_NotebookLine() if _in_kernel() else sys.stderr,
        disable=False if _in_kernel() else None,  # None: only on a terminal
        delay=_QUIET_SECONDS,
        mininterval=0.5,
        miniters=1,
        smoothing=0.02,
        leave=False,
        ncols=80,
        ascii=locale.getencoding().upper() != "UTF-8",  # as in a Windows console
    ) as bar:
        yield bar.update


def _in_kernel() -> bool:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return hasattr(shell, "kernel")


class _NotebookLine(io.TextIOBase):
    """A line of output that starts and ends empty, copied to the terminal that runs papermill."""

    encoding = "utf-8"

    def __init__(self) -> None:
        from IPython.display import DisplayHandle

        self._handle = DisplayHandle()
        self._handle.display({}, raw=True)

    def write(self, text: str) -> int:
        self._handle.update({"text/plain": text.strip()} if text.strip() else {}, raw=True)
        with suppress(OSError):  # a kernel's fileno() is that of the stream it was started with
            if os.isatty(terminal := sys.stderr.fileno()):
                os.write(terminal, text.encode())
        return len(text)
