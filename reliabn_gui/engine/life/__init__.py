"""What time does to a system: its state at a time, its survival, and fits of one part's data."""
