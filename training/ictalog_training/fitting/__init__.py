"""From scenes to a model folder."""
