"""Running experiments into a folder.

`spec/` reads experiment files, `execution/` carries out their tasks under limits, and `store/`
keeps the results. Each imports only from those before it, and `study` joins the three.
"""

STORE_FILE = "runs.sqlite"
"""The file that makes a folder the output of a study."""
