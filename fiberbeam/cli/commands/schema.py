"""`fiberbeam schema`."""

import typer


def schema() -> None:
    """Print the JSON Schema of a model file, with which an editor completes keys and marks mistakes."""
    from fiberbeam.model.files.schema import schema_text

    typer.echo(schema_text(), nl=False)
