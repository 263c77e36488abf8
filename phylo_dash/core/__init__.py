"""The mathematics, a module per subject."""
