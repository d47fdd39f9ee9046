"""Proved conditions for Lotka-Volterra and kindred systems."""
