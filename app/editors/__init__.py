"""Entering the school: its week, its tables and its rules."""
