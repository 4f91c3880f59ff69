"""The inspector and its editors."""
