"""What applies when the user says nothing. `--help` shows these, so they need no heavy import."""

DEFAULT_CASES = 200
DEFAULT_TIMEOUT_SECONDS = 10.0
STARTER_LANGUAGES = ("python", "c", "julia", "r", "library")
