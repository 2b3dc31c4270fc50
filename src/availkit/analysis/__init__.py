"""From data to results, for the command line and for Python alike."""
