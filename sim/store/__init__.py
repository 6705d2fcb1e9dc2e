"""A result folder: claiming it, writing it and opening it."""
