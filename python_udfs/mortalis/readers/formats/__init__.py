"""One module for each kind of aggregate file. Each offers its reader as FORMAT."""
