"""Covers of several windows, in compiled code.

List every set of journeys that one unhindered train can serve, then solve the maximum coverage problem of
the fleet by branch and bound. A set is a row of 64-bit words.
"""
