"""A system of components, in series, in parallel and k out of n."""
