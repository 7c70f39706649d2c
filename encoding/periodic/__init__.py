"""The Periodic Event Scheduling Problem, on `optimizer.Model`."""
