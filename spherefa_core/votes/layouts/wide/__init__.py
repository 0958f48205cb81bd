"""Tables with a cell for each legislator and roll call."""
