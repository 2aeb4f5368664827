"""How a lab's pictures reach the page: as frames for the canvas in `../js`, or as JPEGs."""
