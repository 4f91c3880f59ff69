"""The Cut sets and Importance tabs."""
