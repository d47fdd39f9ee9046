"""A numerical oracle that shares no mathematics with symlv, and a hunt for verdicts that contradict it.

Only `asking` imports symlv, and nothing but text passes through it.
"""
