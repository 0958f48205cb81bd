"""Running fits, one or many, and keeping them."""
