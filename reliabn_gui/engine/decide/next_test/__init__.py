"""Which test to run next, how to spend a budget on tests, and how many demonstrate enough."""
