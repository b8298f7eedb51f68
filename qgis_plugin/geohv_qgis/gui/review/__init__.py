"""The review dock and its plots."""
