"""Recording the real calls of one routine, as the unchanged program makes them."""
