"""Arcs from data."""
