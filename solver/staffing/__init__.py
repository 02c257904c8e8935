"""The choice of teachers and rooms by matching, and the comparison of two plans."""
