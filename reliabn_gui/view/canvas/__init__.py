"""The diagram: items that only draw, and gestures that make one edit each."""
