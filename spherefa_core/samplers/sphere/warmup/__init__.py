"""Starting and tuning a chain. Nothing here runs after the warm-up."""
