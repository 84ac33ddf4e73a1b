"""Numbers by element, label and part, from wide tables, long tables and arrays."""
