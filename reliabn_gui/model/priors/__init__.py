"""Distributions for uncertain probabilities, and who said what about them."""
