"""When each call came, and how long its stages took."""
