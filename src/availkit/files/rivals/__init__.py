"""Testing the reading that the headings give against the others that the contents allow."""
