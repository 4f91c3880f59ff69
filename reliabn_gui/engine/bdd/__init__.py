"""Binary decision diagrams: exact inference where logic is too entangled to contract."""
