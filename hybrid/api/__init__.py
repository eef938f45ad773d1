"""The public functions. Each checks its arguments, calls the layers below, and returns their answer."""
