"""Data sets, which teach the uncertain numbers. They never overwrite a prior."""
