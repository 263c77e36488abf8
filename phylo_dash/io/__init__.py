"""Bytes to trees and tables, and back."""
