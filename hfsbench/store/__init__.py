"""The SQLite file that holds an experiment's results."""
