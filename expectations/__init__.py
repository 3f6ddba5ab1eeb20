"""What the feeds and the marts must satisfy."""
