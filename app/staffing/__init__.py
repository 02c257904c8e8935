"""What-if staffing in the window: scenarios, the staffing view, one-step changes and the comparison."""
