"""Print layouts: what each sheet shows, its page, and its PDF."""
