"""Failure probabilities for each unit of a fleet."""
