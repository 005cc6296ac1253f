"""The lab's own paper: the page on which it is set, and its preview. `snapshots` freezes it."""
