"""Typing many tests at once: all those of one sample, or one test down the worksheet's samples."""
