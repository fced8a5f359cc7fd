"""Forms that send something. They open filled in, show the consequences as you type, and send on Enter."""
