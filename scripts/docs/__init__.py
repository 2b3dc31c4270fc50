"""Write the pages under docs/ that are generated. A test fails when one is out of date."""
