"""Approximate beliefs, for networks that are too large for exact inference."""
