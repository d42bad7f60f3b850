"""What all subjects use to build pages, API operations, commands and jobs.

These are the "doors" into the application. This folder imports none of the subjects that use it.
"""
