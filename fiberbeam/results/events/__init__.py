"""What happens along the curve: cracking, yield, peaks and failure."""
