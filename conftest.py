pytest_plugins = ["daemons"]
