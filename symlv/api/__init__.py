"""The Python face: sympy in, sympy out. What is public is what `symlv` itself exports."""
