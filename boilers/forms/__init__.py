"""The forms of boilers and their tests."""
