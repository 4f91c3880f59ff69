"""From what an engineer can say to a distribution."""
