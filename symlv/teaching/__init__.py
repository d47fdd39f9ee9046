"""Worked derivations, at the pace of a first course. Every conclusion is the engine's, or is checked here."""
