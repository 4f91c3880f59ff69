"""The tabs of a dynamic network: its findings slice by slice, and what follows from them."""
