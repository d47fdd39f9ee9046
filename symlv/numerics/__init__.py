"""Floating-point orbits and candidate points. Proves nothing."""
