"""The start screen and the desk."""
