"""The panels of the Ranks and Compare pages."""
