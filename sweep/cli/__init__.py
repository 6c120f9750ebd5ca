"""The `sweep` command. Each subcommand imports what it needs only when it runs."""

import atexit
import gc
import logging
import signal
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from types import FrameType
from typing import TextIO

from sweep._errors import InputError, RunError, SweepWarning
from sweep.cli.arguments import parse
from sweep.cli.text import say


class _Terminated(KeyboardInterrupt):
    pass


def _terminate(number: int, frame: FrameType | None) -> None:
    raise _Terminated


class _Messages(logging.Handler):
    def __init__(self, stream: TextIO) -> None:
        super().__init__()
        self._stream = stream

    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage(), self._stream)


def main(argv: Sequence[str] | None = None) -> int:
    """Exit 0 on success, 2 for bad input, 1 for a failed run, and 128 plus its number after a signal."""
    arguments = parse(argv)
    if argv is None:
        gc.set_threshold(100_000)  # importing and compiling make many objects and little garbage
        atexit.register(gc.freeze)  # nor need they be searched as the process ends
    module, function = arguments.handler.split(":")
    log, messages = logging.getLogger("sweep"), _Messages(sys.stderr if arguments.command == "eval" else sys.stdout)
    log.setLevel(logging.INFO)
    log.addHandler(messages)
    before = signal.signal(signal.SIGTERM, _terminate)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", SweepWarning)
            warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}", sys.stderr)
            getattr(import_module(f"sweep.cli.{module}"), function)(arguments)
    except (InputError, RunError) as error:
        say(f"error: {error}", sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt as stop:
        resume = " What is done is kept; run the same command to resume." * (arguments.command == "run")
        say(f"Stopped.{resume}", sys.stderr)
        return 128 + (signal.SIGTERM if isinstance(stop, _Terminated) else signal.SIGINT)
    finally:
        signal.signal(signal.SIGTERM, before)
        log.removeHandler(messages)
    return 0
