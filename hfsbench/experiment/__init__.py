"""From a config to verified, stored runs."""
