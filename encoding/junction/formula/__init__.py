"""The exact model: variables, and each rule as constraints."""
