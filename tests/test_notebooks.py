import re
from pathlib import Path

import nbformat
import pytest

from notebooks.run import executed

NOTEBOOKS = sorted((Path(__file__).parents[1] / "notebooks").glob("*.ipynb"))


def outcomes(notebook):
    """For each cell of code: the kinds of its outputs, and the verdicts in them."""
    found = []
    for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
        text = "".join(
            own.get("text", "") + own.get("data", {}).get("text/plain", "") for own in cell.outputs
        )
        pictures = sum(kind.startswith("image/") for own in cell.outputs for kind in own.get("data", {}))
        found.append((bool(cell.outputs), pictures, set(re.findall(r"\b(?:proved|refuted|unknown)\b", text))))
    return found


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_runs_and_gives_the_verdicts_that_it_has_saved(path):
    assert outcomes(executed(path)) == outcomes(nbformat.read(path, as_version=4))
