"""Formulas, theorem applications and proofs, as plain data."""
