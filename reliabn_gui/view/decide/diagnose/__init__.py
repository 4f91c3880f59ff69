"""Diagnose: four answers about the unit under study."""
