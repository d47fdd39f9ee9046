"""Runs the command line as a user does."""

import contextlib
import io
import json
import os
import select
import signal
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import pytest

from symlv.cli import main

ROOT = Path(__file__).resolve().parent.parent
COMMAND = [sys.executable, "-m", "symlv"]
ENVIRONMENT = os.environ | {"PYTHONPATH": str(ROOT), "COLUMNS": "100"}


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def symlv(*arguments, stdin=""):
    """In this process, so that one worker serves all the tests."""
    out, err = io.StringIO(), io.StringIO()
    with (
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
        mock.patch.object(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode()), encoding="utf-8")),
        mock.patch.dict(os.environ, COLUMNS="100"),
    ):
        try:
            main([str(argument) for argument in arguments])
        except SystemExit as end:
            return Ran(end.code, out.getvalue(), err.getvalue())
    raise AssertionError("main returned without an exit status")


def interrupted_on_a_terminal(command, progress):
    """The standard output of a command that gets Ctrl-C once its terminal shows `progress`.

    It must leave no process behind.
    """
    import pty

    master, terminal = pty.openpty()
    with subprocess.Popen(
        command,
        env=ENVIRONMENT | {"TERM": "xterm"},
        stdout=subprocess.PIPE,
        stderr=terminal,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        seen, end = b"", time.monotonic() + 30
        while progress not in seen and time.monotonic() < end:
            seen += os.read(master, 4096) if select.select([master], [], [], 1)[0] else b""
        os.killpg(process.pid, signal.SIGINT)
        out = process.communicate(timeout=10)[0]
    os.close(master)
    os.close(terminal)
    assert progress in seen
    assert process.returncode == 130
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)
    return out
