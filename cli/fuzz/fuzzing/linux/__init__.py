"""Fuzzes the memblock of a Linux tree, and fixes the bugs that we know in it."""
