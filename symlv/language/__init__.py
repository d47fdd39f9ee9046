"""Text and files to models, and back."""

from symlv.language.adjustments import adjust, with_values
from symlv.language.files import builtin_models, read_file, read_model, read_text
from symlv.language.parse import parse_expression, parse_formula, parse_model
from symlv.language.write import model_json, write_model

__all__ = [
    "adjust",
    "builtin_models",
    "model_json",
    "parse_expression",
    "parse_formula",
    "parse_model",
    "read_file",
    "read_model",
    "read_text",
    "with_values",
    "write_model",
]
