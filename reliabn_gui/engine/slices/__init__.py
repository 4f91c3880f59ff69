"""Dynamic networks, solved slice by slice."""
