"""Reading, writing, generating and fetching instances."""
