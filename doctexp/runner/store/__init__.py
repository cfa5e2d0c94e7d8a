"""The SQLite file in which a study keeps its plan and its results."""
