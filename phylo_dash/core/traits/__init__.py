"""Edge lengths by the state of a two-state character: chapter 5 of Gernhard (2006)."""
