"""The forms in which an instance can be written. Each says what it could not hold."""
