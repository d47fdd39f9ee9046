"""Exact polynomials, expressions and matrices. Knows no differential equation."""
