"""Where and why a port is wrong."""
