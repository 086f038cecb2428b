"""ictalog record: from a headset to a file."""
