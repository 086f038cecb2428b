"""A health worker's guided recording. A monitor loads `session` only when a visit starts."""
