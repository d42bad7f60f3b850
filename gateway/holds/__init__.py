"""Nothing opens by accident.

Whatever gives bytes a new node, place or level, without being a change of rights, says what its
doubt is and whose rights are at stake. The `Guard` compares those with the rights that the bytes
would have, and holds them if anybody could gain. A hold closes a node until a manager releases it.
"""
