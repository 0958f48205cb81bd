"""How well a model explains the votes, and which model does best."""
