"""What the user said: immutable values and pure edits."""
