"""The generated stubs of the protocol morsedaemon.v1."""
