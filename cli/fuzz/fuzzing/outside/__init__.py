"""Fuzzes an allocator that is named on the command line."""
