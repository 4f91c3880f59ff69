"""Files installed with the program: example models, fonts, icons and themes."""
