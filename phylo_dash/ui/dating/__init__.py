"""The panels of the Dating page."""
