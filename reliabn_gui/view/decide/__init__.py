"""The Decide tab. A question's wording is free of Qt, and serves the command line too."""
