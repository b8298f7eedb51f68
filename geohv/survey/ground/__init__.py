"""Thickness, Vs30 and site classes at the stations, and the laws that give them."""
