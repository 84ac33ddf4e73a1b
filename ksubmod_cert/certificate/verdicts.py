"""What the writer and the reader of a saved verdict agree on."""

FORMAT, VERSION = "ksubmod-cert verdict", 1
CORNERS = ("x", "y", "join", "meet")
