"""How a node depends on its parents: one module for each kind of definition."""
