"""The dialogs in which experts answer."""
