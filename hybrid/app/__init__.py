"""The workbench in the browser. It calls the public API, and neither solves nor checks anything itself."""
