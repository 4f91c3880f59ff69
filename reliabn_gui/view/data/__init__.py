"""Entering, importing and listing data sets."""
