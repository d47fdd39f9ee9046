"""Deciding and simplifying conditions over the reals."""
