"""The web server: who may ask, what can be asked, and what the page is told."""
