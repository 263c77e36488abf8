"""The Yule and uniform models of tree shape, and the tests that tell them apart."""
