"""A restriction in two stages: closed walks that give every pair a ride, and then their times."""
