"""Scenarios side by side, with the draws of whatever is unchanged paired."""
