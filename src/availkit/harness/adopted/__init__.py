"""A user's own Fortran as a routine of the engine, from a description in TOML."""
