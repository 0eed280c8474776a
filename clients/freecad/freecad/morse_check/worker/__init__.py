"""The worker process: a FreeCADCmd that owns gRPC, and does all that takes long."""
