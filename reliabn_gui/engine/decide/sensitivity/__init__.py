"""How a target follows each number of the model."""
