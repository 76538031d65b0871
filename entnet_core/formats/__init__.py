"""Users' files: bytes to arrays, and back."""
