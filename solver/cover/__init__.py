"""Cover: what happens on one date when teachers, classes or rooms are away."""
