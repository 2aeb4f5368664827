"""The lessons as files: finding, copying, opening, linking to and exporting them."""
