"""Icons, example schools and translations."""
