"""The page’s routes, listed in docs/reference/page.md."""
