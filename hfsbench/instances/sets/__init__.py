"""The built-in instance sets. Every command registers them, so they read nothing until asked."""
