"""What a classifier is told about each derivation and second."""
