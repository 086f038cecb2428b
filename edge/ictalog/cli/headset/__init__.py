"""What the commands that open a headset share, and `record`'s parts."""
