"""The site as a whole: settings, addresses, serving, the home page and the demo lab."""
