"""Generators for the worker's tests."""

import os
import sys
import time

from symlv.errors import InputError, Undecided


def count_to(last):
    yield from range(1, last + 1)


def own_pid():
    yield os.getpid()


def nap(value, seconds):
    time.sleep(seconds)
    yield value


def stuck_in_flint(pid_file=None):
    import flint

    yield os.getpid()
    if pid_file:
        with open(pid_file + ".new", "w") as file:
            file.write(str(os.getpid()))
        os.replace(pid_file + ".new", pid_file)
    flint.fmpz((2**521 - 1) * (2**607 - 1)).factor()
    yield "factored"


def fail(how):
    yield "partial"
    if how == "exit":
        os._exit(7)
    raise {"input": InputError, "undecided": Undecided, "bug": KeyError}[how]("some cause")


def noisy():
    print("noise", flush=True)
    os.write(1, b"more noise")
    yield "clean"


def surroundings():
    import colorsys

    import symlv

    def depth(n):
        return n and 1 + depth(n - 1)

    yield {
        "symlv": os.path.realpath(symlv.__file__),
        "colorsys": colorsys.__file__,
        "hash": hash("symlv"),
        "digits": len(str(10**5000)),
        "depth": depth(10000),
        "path": sys.path,
    }
