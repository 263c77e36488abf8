"""Soft polytomies: sums over, and draws from, all their binary resolutions."""
