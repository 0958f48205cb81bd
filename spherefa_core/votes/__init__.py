"""Roll-call data: the type, its readers, filters and simulation."""
