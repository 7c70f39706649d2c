"""Running work in processes that take turns and can be killed at the deadline."""
