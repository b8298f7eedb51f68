"""Dialogs, the review dock and map tools."""
