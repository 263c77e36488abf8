"""Results as plain sentences, shared by the pages and the report."""
