"""The functions that scripts call, with their progress bar and Ctrl-C."""
