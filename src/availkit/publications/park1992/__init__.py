"""Park and Park (1992)."""
