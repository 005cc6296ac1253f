"""Pages. They read forms and call services, and decide nothing themselves."""
