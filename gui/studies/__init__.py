"""The Studies tab: setting a study up, running it, and reading its charts."""
