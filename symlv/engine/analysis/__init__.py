"""The parts of `analyze`, one section of the report a file."""
