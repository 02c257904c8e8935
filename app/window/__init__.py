"""The main window, which only assembles, and what it does with files and searches."""
