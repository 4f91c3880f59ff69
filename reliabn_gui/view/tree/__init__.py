"""The model drawn as a fault tree."""
