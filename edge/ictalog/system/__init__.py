"""What the page and `ictalog setup` ask of the computer. None of it needs root."""
