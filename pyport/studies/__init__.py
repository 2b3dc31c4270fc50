"""Simulation studies of how estimators behave on samples from known distributions."""
