"""What the gateway does, by subject. Pages, API and commands all call these.

A service takes a `Transaction` and, if it changes something, the `Actor` whose authority it checks.
"""
