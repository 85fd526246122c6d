"""An executed notebook as one page that needs no kernel, no network and no other file."""
