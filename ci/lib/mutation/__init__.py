"""ci/mutate: seeds bugs, and measures which of them the harness catches."""
