"""Logs with a row for each outage."""
