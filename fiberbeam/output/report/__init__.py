"""Reports and notebook summaries. Each module gathers the data for a page, and `templates/` lays it out."""
