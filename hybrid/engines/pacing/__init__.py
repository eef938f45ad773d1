"""Plans a balance and its launch order for a line whose times vary, or that has buffers."""
