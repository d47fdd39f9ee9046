"""What a claim means: a formula about one flow."""
