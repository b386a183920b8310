"""From paths to tables of text: folders, archives, encodings, workbooks and headers."""
