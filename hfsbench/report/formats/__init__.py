"""One module per output format. Each renders the same `Document`."""
