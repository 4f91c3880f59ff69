"""Order-dependent gates: the state of each module at a time, as a node of the network."""
