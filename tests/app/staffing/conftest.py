from tests.app.user import pytest_itemcollected, user

__all__ = ["pytest_itemcollected", "user"]
