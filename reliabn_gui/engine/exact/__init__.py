"""Exact inference by a compiled plan of pairwise contractions."""
