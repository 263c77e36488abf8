"""The lessons of the Learn page. Each draws itself from a seed and from settings in the URL."""
