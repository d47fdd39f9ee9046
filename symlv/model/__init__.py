"""Models as written, and the flows that they define."""
