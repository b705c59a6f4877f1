"""Text, YAML and spreadsheets, however they were saved."""
