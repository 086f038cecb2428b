"""From the rules' orders to the diary, on a thread of its own, and back again after a restart."""
