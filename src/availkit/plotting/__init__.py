"""Figures, for ``plot`` and the report. Matplotlib is loaded only when one is drawn."""
