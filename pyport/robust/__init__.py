"""The jackknife, and averages that resist outliers."""
