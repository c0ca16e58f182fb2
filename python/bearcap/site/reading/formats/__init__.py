"""One reader for each format. Each gives `Block`s, and changes no value."""
