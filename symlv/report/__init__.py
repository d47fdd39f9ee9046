"""Results as documents, for the terminal, LaTeX, HTML and notebooks."""
