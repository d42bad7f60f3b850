"""What decides who may read: levels, rules, groups, managers and agreements.

The decision itself is in the library `policies`. The commands that change rights are in `managing`,
since each can show a preview.
"""
