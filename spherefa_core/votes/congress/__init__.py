"""What is particular to the US Congress: Voteview, and its codes for parties and states."""
