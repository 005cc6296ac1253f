"""People, clients, test requests, the review workflow, instruments and history. Knows no method."""

VERSION = "0.1.0"
