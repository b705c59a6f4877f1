"""The built-in readers and instance sets, registered through the hooks."""
