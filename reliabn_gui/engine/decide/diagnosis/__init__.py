"""Given the symptoms: what has failed, why that is believed, and what to look at next."""
