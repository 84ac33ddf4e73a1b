"""One file per statement. Each defines CLAIM."""
