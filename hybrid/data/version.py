"""The versions of the package and of the files it stores."""

__version__ = "1.0.0"
FORMAT_VERSION = 1
