"""From a file's bytes, in each format, to grids of text."""
