"""The marshalling yard as named rules on an order encoding."""
