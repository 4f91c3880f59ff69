"""What menus, shortcuts and the finder do."""
