"""A result as tables, plots, reports, ParaView series and saved files."""
