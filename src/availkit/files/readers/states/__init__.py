"""Logs whose rows say whether the machine was up or down."""
