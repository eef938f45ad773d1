"""The simulator of a running line. Every pace that is stated as an estimate comes from here."""
