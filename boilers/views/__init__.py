"""The pages of boilers and their tests."""
