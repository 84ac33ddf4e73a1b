"""What the statements share: two proof checkers, exact references and experiments."""
