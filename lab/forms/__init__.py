"""Forms read and check what was typed; services decide and store."""
