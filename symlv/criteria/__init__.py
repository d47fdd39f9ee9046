"""Searches for the witnesses that theorems need."""
