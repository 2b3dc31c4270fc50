"""What the estimators of several subjects share. It imports none of them, so it loads quickly."""
