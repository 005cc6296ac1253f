"""Django's SQLite backend, with the data directory made on demand and writers queued inside the process."""
