"""All that changes a record: each function checks the role and the rules, and writes history, in one transaction."""
