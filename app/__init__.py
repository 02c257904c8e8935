"""The document, the window, printing and the command line."""
