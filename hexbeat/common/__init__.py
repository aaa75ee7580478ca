"""What every step uses, and what knows no study: safe text, figures in words, processes."""
