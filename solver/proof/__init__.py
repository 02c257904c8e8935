"""Proofs that a week cannot be made, from a CP-SAT model of the school."""
