"""Printouts: the PDF, and the dialog that previews, saves and prints it."""
