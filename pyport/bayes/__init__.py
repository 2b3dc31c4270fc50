"""Bayes estimates of availability, for exponential or gamma times with gamma priors."""
