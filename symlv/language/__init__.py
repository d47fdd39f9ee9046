"""Text and files to models, and back."""
