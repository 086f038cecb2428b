"""The entry point of ictalog-train."""

from ictalog_training.commands import main

__all__ = ["main"]

if __name__ == "__main__":
    main(prog_name="ictalog-train")
