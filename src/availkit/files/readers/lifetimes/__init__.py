"""Tables of lifetimes, for the survival estimators."""
