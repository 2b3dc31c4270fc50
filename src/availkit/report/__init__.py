"""Pages that open offline: the teaching site, and the report on users' ports."""
