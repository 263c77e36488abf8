"""One module for each part of the report; each fills a `Section`."""
