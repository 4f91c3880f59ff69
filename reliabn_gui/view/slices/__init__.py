"""Drawing a dynamic network, and moving through its slices."""
