"""A mission while it runs: markers for RViz, and diagnostics."""
