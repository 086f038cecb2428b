"""Heavy work that the page hands to a child process."""
