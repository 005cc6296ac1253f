"""One reader for each kind of workbook. Each fills `Sheet`s with cells as they are shown."""
