"""What `monitor`, `demo` and `page` need in a terminal."""
