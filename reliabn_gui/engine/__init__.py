"""What follows from a model."""
