"""Writes certificates. Nothing here is trusted: a mistake gives a certificate that the checker rejects."""
