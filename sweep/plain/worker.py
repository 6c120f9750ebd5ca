"""The program of a worker process. It is run as a script, and imports little so that it starts quickly.

It is not forked, nor started by multiprocessing, so it needs no guard in the user's script and may be the child of a
daemonic process. Requests and replies are pickles on its standard input and output. Arguments and results lie in a
shared file, where each result appears the moment that its call returns: the parent sees which call is slow or has
crashed, and loses none of the others.
"""

import mmap
import os
import pickle
import queue
import re
import signal
import sys
import threading
import time
import traceback
from array import array
from collections.abc import Callable, Iterable, Sequence
from itertools import starmap
from typing import Any, BinaryIO

WORDS = 1 << 19
"""The length of the shared file, in doubles: a flag that asks for a pause, columns of arguments, rows of results."""
WAITING = 0x7FFA_0000_0000_0000
"""The bits of a result that is still to come: a NaN that arithmetic never gives. Adding n makes it failure n."""
_LONGEST_CAUSE = 100


class BadResult(Exception):
    """The function returned something other than its outputs."""


def _number(value: Any) -> float:
    if getattr(value, "size", None) == 1 and hasattr(value, "item"):
        value = value.item()
    if isinstance(value, complex) or not hasattr(value, "__float__"):
        kind = "None" if value is None else f"a {type(value).__name__}"
        raise BadResult(f"returned {kind} in place of a real number")
    return float(value)


def _parts(result: Any, names: Sequence[str]) -> list[Any]:
    """A number, a sequence or a mapping, as one value for each of these outputs."""
    if hasattr(result, "keys"):
        if missing := [name for name in names if name not in result]:
            raise BadResult(f"returned no '{missing[0]}'")
        return [result[name] for name in names]
    parts = list(result) if isinstance(result, tuple | list) or getattr(result, "ndim", 0) == 1 else [result]
    if len(parts) != len(names) and result is not None:
        raise BadResult(f"returned {len(parts)} value{'s' * (len(parts) != 1)} in place of {len(names)}")
    return parts


def _cause(error: BaseException) -> str:
    """Words with a digit or a path in them are left out, so that like failures are counted together."""
    if isinstance(error, BadResult):
        return str(error)
    message = re.sub(r"\S*[\d/\\]\S*", "…", str(error).strip().partition("\n")[0][:1000])
    message = message if len(message) <= _LONGEST_CAUSE else message[:_LONGEST_CAUSE] + "…"
    return f"raised {type(error).__name__}{': ' if message else ''}{message}"


def _traceback(error: BaseException) -> str:
    """From the user's own code onwards. A failed program's last words are added."""
    frames = error.__traceback__
    while frames and frames.tb_frame.f_globals is globals():
        frames = frames.tb_next
    text = "" if isinstance(error, BadResult) else "".join(traceback.format_exception(type(error), error, frames))
    said = getattr(error, "stderr", None) or ""
    return text + (said.decode(errors="replace") if isinstance(said, bytes) else str(said))[-2000:]


class Worker:
    def __init__(self, replies: BinaryIO, shared: mmap.mmap) -> None:
        self._replies = replies
        self._doubles, self._bits = memoryview(shared).cast("d"), memoryview(shared).cast("q")
        self._functions: dict[int, Callable[..., Any]] = {}
        self._causes: dict[str, int] = {}

    def reply(self, *message: Any) -> None:
        self._replies.write(pickle.dumps(message))
        self._replies.flush()

    def load(self, number: int, payload: bytes, keywords: Sequence[str | None], folder: str | None) -> None:
        """`keywords` has each argument's name, or None for one that is passed by position."""
        try:
            function = pickle.loads(payload)
        except BaseException as error:
            self.reply("refused", f"{type(error).__name__}: {error}")
            return
        if folder and folder not in sys.path:
            sys.path.insert(0, folder)  # a model file's neighbours, for imports inside the function
        if any(keywords):
            passed = ", ".join(f"{name}=a{k}" if name else f"a{k}" for k, name in enumerate(keywords))
            taken = ", ".join(f"a{k}" for k in range(len(keywords)))
            function = eval(f"lambda function: lambda {taken}: function({passed})")(function)
        self._functions[number] = function
        self.reply("done")

    def once(self, number: int, arguments: Sequence[Any]) -> None:
        """Call a function whose outputs are not known yet, and describe them."""
        try:
            result = self._functions[number](*arguments)
            names = tuple(result.keys()) if hasattr(result, "keys") else getattr(result, "_fields", ("",))
            if not (names and all(isinstance(name, str) for name in names)):
                raise BadResult("returned a mapping whose keys are not names")
            if names == ("",) and isinstance(result, tuple | list) and len(result) > 1:
                raise BadResult(f"returned {len(result)} values with no names; return a dict of them")
            parts = _parts(result, names)
            values = [_number(part) for part in parts]
            self.reply("done", {n: type(p).__name__ == "bool" for n, p in zip(names, parts, strict=True)}, values)
        except BaseException as error:
            self.reply("failed", _cause(error), _traceback(error))

    def run(self, number: int, count: int, kinds: Sequence[Any], outputs: Sequence[str] | int) -> None:
        """Make a batch of calls. `outputs` are names, or the length of an array that the function fills."""
        function, start, began = self._functions[number], 0, time.perf_counter()
        if isinstance(outputs, int):
            function = _filling(function, outputs)
        names = [""] * outputs if isinstance(outputs, int) else outputs
        first = 1 + count * len(kinds)
        while start < count and not (start and self._bits[0]):
            columns = [self._doubles[1 + k * count + start : 1 + (k + 1) * count] for k in range(len(kinds))]
            calls = map(function, *map(_converted, columns, kinds)) if kinds else starmap(function, [()])
            start += self._store(calls, first + start * len(names), count - start, names)
        self.reply("done", time.perf_counter() - began)

    def _store(self, results: Iterable[Any], first: int, count: int, names: Sequence[str]) -> int:
        """Store results until a call fails or a pause is asked for, and return how many calls were made."""
        doubles, pause, width = self._doubles, self._bits, len(names)
        at, quick = first, float if width == 1 else None
        try:
            for result in results:
                if type(result) is quick:
                    doubles[at] = result
                else:
                    doubles[at : at + width] = array("d", map(_number, _parts(result, names)))
                at += width
                if pause[0]:
                    return (at - first) // width
            if at < first + count * width:  # the function raised this, and `for` took it for the end
                raise StopIteration
        except BaseException as error:
            cause = _cause(error)
            if cause not in self._causes:
                self._causes[cause] = len(self._causes) + 1
                self.reply("cause", cause, _traceback(error))
            at += width
            self._bits[at - 1] = WAITING + self._causes[cause]
        return (at - first) // width


def _converted(column: Iterable[float], kind: Any) -> Iterable[Any]:
    """`kind` is float, int, bool, or a mapping from numbers to labels or arrays. NaN stays NaN."""
    convert = kind if isinstance(kind, type) else kind.__getitem__
    return column if kind is float else (convert(value) if value - value == 0 else value for value in column)


def _filling(function: Callable[..., Any], size: int) -> Callable[..., Any]:
    import numpy as np

    def call(*arguments: Any) -> Any:
        function(*arguments, output := np.full(size, np.nan))
        return output

    return call


def _listen(requests: BinaryIO, inbox: "queue.SimpleQueue[Any]") -> None:
    """Once the parent is gone, even if it was killed, end this process and the programs that it has started."""
    try:
        while True:
            inbox.put(pickle.load(requests))
    finally:
        if hasattr(os, "killpg"):
            os.killpg(os.getpid(), signal.SIGKILL)
        os._exit(1)


def main() -> None:
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # what the function prints must not mix with the replies
    sys.stdout = sys.stderr
    sys.dont_write_bytecode = True  # a cached .pyc can hide an edit made within the same second
    path, sys.path[:], sys.argv[:] = pickle.load(requests)
    with open(path, "r+b") as file:
        worker = Worker(replies, mmap.mmap(file.fileno(), 0))
    if os.name == "posix":
        os.unlink(path)
    inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, inbox), daemon=True).start()
    while True:
        action, *arguments = inbox.get()
        getattr(worker, action)(*arguments)


if __name__ == "__main__":
    main()
