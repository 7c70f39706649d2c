"""Search algorithms, and the ledger in which their plans and bounds meet."""
