"""Derivations as proofs in sentences. Says nothing that a step does not show."""
