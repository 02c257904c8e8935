"""The tabs and side panels around the grid."""
