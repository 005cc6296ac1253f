"""`make bench`: how quick a lab with years of records is. See docs/performance.md."""
