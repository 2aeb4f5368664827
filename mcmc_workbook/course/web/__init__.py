"""The course as web pages: their text, maths, shell and folder."""
