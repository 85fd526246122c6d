"""Reading an executed notebook, for the book and for reports alike."""

import ast

from nbformat import NotebookNode

LINE_LENGTH = 88


def note_of(output: NotebookNode) -> dict:
    """What `foodweb.display` has said about an output, if anything."""
    return output.get("metadata", {}).get("foodweb", {})


def without_words(code: str) -> str:
    """The code less the prose, captions and alt text that the page shows anyway. It still runs."""
    try:
        statements = ast.parse(code).body
    except SyntaxError:  # IPython's magics
        return code
    lines = code.split("\n")
    starts = [statement.lineno for statement in statements]
    if len(set(starts)) < len(starts):  # statements share a line
        return code
    for statement in reversed(statements):
        if not (isinstance(statement, ast.Expr) and isinstance(call := statement.value, ast.Call)):
            continue
        function = ast.unparse(call.func)
        name = function.rpartition(".")[2] if function.startswith("display.") else function
        kept = [item for item in call.keywords if item.arg not in ("caption", "alt", "key")]
        span = slice(statement.lineno - 1, statement.end_lineno)
        if name == "say":
            lines[span] = []
        elif name in ("show", "show_table") and kept != call.keywords:
            arguments = [ast.get_source_segment(code, item) or "" for item in [*call.args, *kept]]
            short = f"{function}({', '.join(arguments)})"
            if "\n" in short or len(short) > LINE_LENGTH:
                short = f"{function}(\n" + "".join(f"    {text},\n" for text in arguments) + ")"
            lines[span] = [short]
    return "\n".join(lines).strip()
