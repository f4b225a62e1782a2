"""ci/mutate: seeds faults, and measures which of them the harness catches."""
