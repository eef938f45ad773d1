"""The independent checker. It works on the Line in exact arithmetic, and shares no code with an engine."""
