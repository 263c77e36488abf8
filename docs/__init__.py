"""The manual, and the script that takes its screenshots."""
