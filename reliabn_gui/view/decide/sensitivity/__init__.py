"""What matters, and what must be fixed."""
