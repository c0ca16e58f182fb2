"""What the notebooks keep out of the way: the papers' figures and claims, and stored runs.

It is copied with them, and uses only the public names of bearcap.
"""
