"""What `estimate` returns, and how it is shown."""
