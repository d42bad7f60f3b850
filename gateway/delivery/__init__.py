"""Getting an allowed resource's bytes to its reader.

`replies` works out status, headers and range. `gateway.server.sending` moves the bytes on the event
loop, and `in_thread` does so under a plain WSGI server.
"""
