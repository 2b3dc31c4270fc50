"""Maximum likelihood estimates of availability, with limits by the delta method."""
