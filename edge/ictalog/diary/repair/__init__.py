"""Finding damage in a diary's file, and saving what can be read of it."""
