"""Where each lesson can still go: CAVs, their reduction, and the hints that the grid paints."""
