"""From a structure to flat arrays: elements, sections, degrees of freedom and loads."""
