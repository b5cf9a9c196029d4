import pytest


@pytest.fixture
def application(debug, write):
    """Opens a debugger on a Python application's text."""
    return lambda script, **options: debug([write(script, "app.py")], allow_scripts=True, **options)
