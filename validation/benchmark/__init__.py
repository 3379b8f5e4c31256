"""Speed and memory, alone and against OpenSeesPy, for docs/speed.md."""
