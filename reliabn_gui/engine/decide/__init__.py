"""The questions behind a decision: which design, what matters, what to check or test next."""
