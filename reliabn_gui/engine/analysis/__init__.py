"""What a fault-tree solver gives beyond probabilities: cut sets and importance."""
