"""The loop over chains: when it stops, what it keeps, and what it does about modes."""
