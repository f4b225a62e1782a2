"""From an input that fails to one confirmed program for each bug."""
