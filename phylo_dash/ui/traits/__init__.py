"""The panels of the Traits page."""
