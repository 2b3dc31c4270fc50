"""The pages that `availkit check-port --report` writes."""
