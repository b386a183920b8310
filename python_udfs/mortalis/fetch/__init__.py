"""`mortalis fetch`: downloads from the publishers, into a folder that `mortalis build` reads."""
