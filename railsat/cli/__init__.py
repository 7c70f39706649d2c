"""What the commands of all problems share."""
