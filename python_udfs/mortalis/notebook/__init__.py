"""What a notebook needs in place of the command line: reading, building and fitting."""
