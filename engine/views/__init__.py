"""The one place that decides who sees what. Screens, bots and the wire all read through it."""
