import os

import pytest

from symlv.errors import InputError, SymlvError
from symlv.proof.prose import Text
from symlv.report import Document, check_target, save

DOCUMENT = Document("A title", (Text("Let $x > 0$."),))


@pytest.mark.parametrize(
    ("name", "start"), [("a.tex", r"\documentclass"), ("a.HTML", "<!DOC"), ("a.md", "# A")]
)
def test_the_suffix_chooses_the_format(tmp_path, name, start):
    assert save(DOCUMENT, tmp_path / name).read_text(encoding="utf-8").startswith(start)
    assert os.listdir(tmp_path) == [name]


def test_a_pdf_leaves_nothing_else_behind(pdflatex, tmp_path):
    assert save(DOCUMENT, tmp_path / "a b.pdf").read_bytes().startswith(b"%PDF")
    assert os.listdir(tmp_path) == ["a b.pdf"]


def test_with_no_tex_the_source_is_kept_and_no_other_source_is_lost(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(SymlvError, match=r"texlive-latex-recommended.*paper\.tex"):
        save(DOCUMENT, tmp_path / "paper.pdf")
    (tmp_path / "paper.tex").write_text("my own paper")
    with pytest.raises(SymlvError, match=r"paper-2\.tex"):
        save(DOCUMENT, tmp_path / "paper.pdf")
    assert (tmp_path / "paper.tex").read_text() == "my own paper"


def test_a_failure_of_tex_is_named(pdflatex, tmp_path):
    with pytest.raises(SymlvError, match="Undefined control sequence"):
        save(Document("", (Text(r"$\nosuchcommand$"),)), tmp_path / "a.pdf")


@pytest.mark.parametrize(
    ("name", "cause"), [("a.docx", "ends in"), ("no/a.tex", "no folder"), ("dir.md", "is a folder")]
)
def test_a_bad_target_is_refused(tmp_path, name, cause):
    (tmp_path / "dir.md").mkdir()
    with pytest.raises(InputError, match=cause):
        check_target(tmp_path / name)


def test_only_latex_has_fragments(tmp_path):
    with pytest.raises(InputError, match="fragment"):
        save(DOCUMENT, tmp_path / "a.html", fragment=True)


def test_a_failed_write_leaves_the_old_report(tmp_path, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    (tmp_path / "a.md").write_text("old")
    monkeypatch.setattr(os, "replace", full)
    with pytest.raises(InputError, match="No space left"):
        save(DOCUMENT, tmp_path / "a.md")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a.md", "old")]
