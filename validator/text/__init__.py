"""What the text formats share: encodings, lines and the places of findings."""
