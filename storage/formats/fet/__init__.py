"""FET's `.fet` files. `reader` and `writer` are imported apart, so that each loads only what it needs."""
