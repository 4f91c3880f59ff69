"""Suggesting a network's arcs from its records."""
