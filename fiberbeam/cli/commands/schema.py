import typer

lazy from fiberbeam.model.files.schema import schema_text


def schema() -> None:
    """Print the JSON Schema of a model file, with which an editor completes keys and marks mistakes."""
    typer.echo(schema_text(), nl=False)
