"""The SQLite file itself: its formats, its connections, and what can be wrong with it."""
