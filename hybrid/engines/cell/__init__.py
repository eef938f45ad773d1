"""Dynamic programming for cells, over the stretch of workplaces that is still unserved."""
