"""The on-disk format, which docs/certificates.md specifies. Nothing here judges a claim."""
