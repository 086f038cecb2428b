"""What the diary's commands share."""
