"""Searches for Lyapunov functions, and for the steps that finish a proof with them."""
