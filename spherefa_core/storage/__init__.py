"""The run store and the files in it."""
