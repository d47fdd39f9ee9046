"""The questions: when, check and analyze."""
