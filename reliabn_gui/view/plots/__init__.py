"""Plots as Qt-free descriptions, with one renderer for the screen and for exports."""
