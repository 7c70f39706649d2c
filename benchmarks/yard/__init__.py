"""The marshalling yard beside a CP-SAT interval model."""
