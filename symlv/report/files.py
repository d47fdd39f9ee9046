"""Reports as files. A file is either written whole or left as it was."""

from __future__ import annotations

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from symlv.errors import InputError, SymlvError
from symlv.report.document import Document
from symlv.report.html import to_html
from symlv.report.latex import figure_files, to_latex
from symlv.report.markdown import to_markdown

SUFFIXES = (".tex", ".pdf", ".html", ".md")
_SECONDS_FOR_TEX = 120
_INSTALL = "install TeX Live (Debian and Ubuntu: texlive-latex-recommended), MacTeX or MiKTeX"


def check_target(path: str | os.PathLike[str]) -> Path:
    """Refuses a place where no report can be written."""
    target = Path(os.path.expanduser(path))
    if target.suffix.lower() not in SUFFIXES:
        raise InputError(f"cannot write {target}: the name of a report ends in .tex, .pdf, .html or .md")
    return writable(target)


def writable(path: str | os.PathLike[str]) -> Path:
    target = Path(os.path.expanduser(path))
    folder = Path(os.path.realpath(target)).parent
    if os.path.isdir(target):
        raise InputError(f"cannot write {target}: it is a folder")
    if not os.path.isdir(folder):
        raise InputError(f"cannot write {target}: there is no folder {target.parent}")
    if not os.access(folder, os.W_OK | os.X_OK) or (
        os.path.exists(target) and not os.access(target, os.W_OK)
    ):
        raise InputError(f"cannot write {target}: permission denied")
    return target


def save(document: Document, path: str | os.PathLike[str], fragment: bool = False) -> Path:
    """Writes the report in the format that the suffix names. A .tex file has its figures beside it."""
    target = check_target(path)
    suffix = target.suffix.lower()
    if fragment and suffix != ".tex":
        raise InputError(f"cannot write {target}: only a .tex file can be a fragment")
    if suffix == ".tex":
        _save_source(document, target, fragment)
    elif suffix == ".pdf":
        try:
            pdf = compile_pdf(document)
        except SymlvError as error:
            source = _save_source(document, _unused(target.with_suffix(".tex")), False)
            raise SymlvError(f"{target} was not made: {error}. Its source is in {source}") from None
        write_whole(target, pdf)
    else:
        write_whole(target, (to_html if suffix == ".html" else to_markdown)(document).encode())
    return target


def _unused(path: Path) -> Path:
    """A name that is free. Asked for paper.pdf, symlv must not write over the user's own paper.tex."""
    chosen, number = path, 1
    while os.path.lexists(chosen):
        number += 1
        chosen = path.with_stem(f"{path.stem}-{number}")
    return chosen


def _save_source(document: Document, target: Path, fragment: bool) -> Path:
    source = to_latex(document, fragment, target.stem)
    for name, content in figure_files(document, target.stem).items():
        write_whole(target.with_name(name), content)
    write_whole(target, source.encode())
    return target


def compile_pdf(document: Document) -> bytes:
    program = shutil.which("pdflatex")
    if program is None:
        raise SymlvError(f"pdflatex was not found; {_INSTALL}")
    with tempfile.TemporaryDirectory(prefix="symlv-") as folder:
        source = _save_source(document, Path(folder, "report.tex"), False)
        command = [program, "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error", source.name]
        try:
            run = subprocess.run(
                command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, timeout=_SECONDS_FOR_TEX
            )
        except subprocess.TimeoutExpired:
            raise SymlvError(f"pdflatex did not finish in {_SECONDS_FOR_TEX} seconds") from None
        except OSError as error:
            raise SymlvError(f"pdflatex could not be run ({error.strerror}); {_INSTALL}") from None
        if run.returncode or not source.with_suffix(".pdf").exists():
            said = run.stdout.decode(errors="replace").splitlines()
            cause = next((line[2:].rstrip(".") for line in said if line.startswith("! ")), "no reason given")
            raise SymlvError(f"pdflatex failed ({cause})" + f"; {_INSTALL}" * ("not found" in cause))
        return source.with_suffix(".pdf").read_bytes()


def write_whole(path: Path, content: bytes) -> None:
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".symlv-{os.urandom(6).hex()}.tmp")
    try:
        try:
            with draft.open("xb") as file:
                file.write(content)
            if target.exists():
                shutil.copymode(target, draft)
            os.replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
