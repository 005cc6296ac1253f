"""Reading what people type, paste and upload. Every way in goes through these parsers."""
