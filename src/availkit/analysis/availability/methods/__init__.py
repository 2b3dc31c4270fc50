"""The methods of `estimate`: from a batch of periods to a fit, and its limits."""
