"""From a sheet to the data that an analysis takes."""
