"""Why the week does not fit: the load and clash matrices, and the remedies for a finding."""
