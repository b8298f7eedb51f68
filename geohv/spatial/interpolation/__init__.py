"""From values at points to a surface with its error."""
