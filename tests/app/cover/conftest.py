from tests.app.user import user

__all__ = ["user"]
