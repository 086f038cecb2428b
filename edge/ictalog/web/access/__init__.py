"""Who may reach the page, and how a phone is let in."""
