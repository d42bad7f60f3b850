"""Other archives: who they are, signed calls to and from them, and what they said of our copies.

Adding a partner and copying from it are in `copies`.
"""
