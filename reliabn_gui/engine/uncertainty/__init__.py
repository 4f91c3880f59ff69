"""What uncertain probabilities do to the results."""
