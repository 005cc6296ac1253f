"""The test methods as pure functions: no Django, no I/O."""
