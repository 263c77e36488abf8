"""The one exception that phylo-dash raises on purpose."""


class PhyloDashError(ValueError):
    """A refusal. Its message names the cause in plain text and is fit to show to a user."""
