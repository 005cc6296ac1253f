"""People, clients, test requests, the review workflow, instruments and history. Knows no method."""

VERSION = "0.2.0"
