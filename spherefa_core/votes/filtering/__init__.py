"""What is left out, joined or split after reading."""
