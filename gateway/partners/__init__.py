"""Other archives: who they are, signed calls to and from them, and the rights on our copies.

Adding a partner and copying from it are in `copies`.
"""
