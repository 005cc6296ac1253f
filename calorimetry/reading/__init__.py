"""Reading the files that calorimeters and their loggers write."""
