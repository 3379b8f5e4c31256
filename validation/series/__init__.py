"""One module a series, and one page a module. Each is found by itself, unless its name starts with an underscore:

    PAGE = "validation/subject.md"            # Under docs/

    def page(context: Context) -> str:        # Its Markdown, starting with a "# " heading.
        with context.figure("curves", columns=2) as (left, right):
            ...
        return blocks("# Title", context.image("curves", "What it shows"), table(headers, rows))

`Context` and `Skipped` are in `validation.context`; `blocks`, `table`, `error` and `mean_error` in
`validation.markdown`; line styles in `validation.figures`; `read` for files of `validation/data` in
`validation.measured`. For data that is not in the repository, call `context.outside("file.csv")`.
List a new page in `overview.py`, with its standing.
"""
