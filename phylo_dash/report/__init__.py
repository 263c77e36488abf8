"""A self-contained HTML report of every analysis, and the command that writes it."""
