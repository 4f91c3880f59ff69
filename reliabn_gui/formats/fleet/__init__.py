"""A fleet's findings in and its scores out, a batch at a time."""
