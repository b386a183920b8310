"""Linear algebra and splines that several methods share."""
