"""Which units of a fleet are at risk."""
