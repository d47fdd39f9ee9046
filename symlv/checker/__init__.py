"""The checker of certificates. It searches for nothing; docs/certificates.md says what it trusts."""
