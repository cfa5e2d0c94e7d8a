"""The sections of the report. Each module's `section` gives None if it has nothing to show."""
