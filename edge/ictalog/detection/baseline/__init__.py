"""What is usual for a wearer: where it starts, how it is learnt, and how it outlasts a restart."""
