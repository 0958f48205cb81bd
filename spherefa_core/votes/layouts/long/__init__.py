"""Tables with a row for each vote cast."""
