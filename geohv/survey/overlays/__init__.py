"""The user's own layers, and what is laid over or cut through them."""
