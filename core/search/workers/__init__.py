"""The processes that run the search's jobs."""
