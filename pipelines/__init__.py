"""The stages from a user's files to what they take away. Each folder imports only those before it:

layouts, readers, store, samples, runs, outputs, and then `library`, which holds the public functions.
"""
