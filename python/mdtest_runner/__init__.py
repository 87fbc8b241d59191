"""The launcher and the pytest plugin of mdtest. Nothing here is meant to be imported."""
