"""What all nodes share: the built messages, topic names, and how a node is run."""
