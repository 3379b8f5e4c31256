"""What the loss of a column comes to: the energy method, the verdict, and the losses that are alike."""
