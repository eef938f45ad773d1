"""Files to a Line or a balance. Nothing is guessed silently: a reading is reported, or refused."""
