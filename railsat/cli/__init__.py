"""What the commands of all four problems share."""
