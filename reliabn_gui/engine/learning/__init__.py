"""Learning the uncertain numbers from all data at once."""
