"""Text and files to models, and back."""

from symlv.language.parse import parse_expression, parse_formula, parse_model

__all__ = ["parse_expression", "parse_formula", "parse_model"]
