"""What to tell a user who lacks an optional package."""


def advice(task: str, package: str | None, extra: str) -> str:
    """foodweb is installed from a clone or an address, so its bare name is never offered."""
    return (
        f"{task} needs {str(package).partition('.')[0]}, which comes with foodweb's extra "
        f'[{extra}]. In your clone, run pip install ".[{extra}]"; or, with the address of the '
        f'repository, pip install "foodweb[{extra}] @ git+URL".'
    )
