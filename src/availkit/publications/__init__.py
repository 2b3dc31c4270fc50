"""The five publications: all that the engine in `harness` is handed about them."""
