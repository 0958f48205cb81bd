"""From bytes to tables of text: one module a file format."""
