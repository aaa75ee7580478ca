"""What any page may use: fields, messages, uploads and the map."""
