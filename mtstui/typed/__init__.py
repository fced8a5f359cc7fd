"""Reading what people type. Each parser returns the one thing meant, or raises `InputError` with the cause."""
